"""The command line's options."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from scadlens import __version__
from scadlens.cli.terminal import harmless
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.settings import Choices, Preset
from scadlens.program.spelling import did_you_mean
from scadlens.values.target import Target

DEFAULT_PORT = 2087


class WrongCall(Exception):
    """The command cannot do what was asked. It exits with 2."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Left to find the terminal's width, it takes longer to import than a small model to run.
        super().__init__(formatter_class=partial(argparse.HelpFormatter, width=80), **options)

    def error(self, message: str) -> NoReturn:
        super().error(harmless(message))


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="scadlens",
        description="Shows what OpenSCAD code evaluates to, and where it goes wrong.",
    )
    parser.add_argument("--version", action="version", version=f"scadlens {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the language server")
    transport = serve.add_mutually_exclusive_group()
    transport.add_argument("--stdio", action="store_true", help="on standard streams (the default)")
    transport.add_argument("--tcp", action="store_true", help="on a loopback port")
    serve.add_argument(
        "--port", type=_port, metavar="N", help=f"for --tcp (default {DEFAULT_PORT})"
    )
    # VS Code's client library adds this by itself.
    serve.add_argument("--clientProcessId", help=argparse.SUPPRESS)

    evaluate = commands.add_parser("eval", help="print the value of an expression")
    evaluate.add_argument("expression", metavar="EXPRESSION")
    evaluate.add_argument("--file", metavar="F", help="evaluate in this model's scope")
    evaluate.add_argument("--language", choices=["openscad", "yasl"], default="openscad")

    run = commands.add_parser("run", help="print a model's ECHO lines")
    run.add_argument("file", metavar="FILE")

    measure = commands.add_parser("measure", help="print a model's size and corners")
    parameters = commands.add_parser("parameters", help="list a model's Customizer parameters")
    for command in (measure, parameters):
        command.add_argument("file", metavar="FILE")
        command.add_argument("--format", choices=["text", "json"], default="text")

    check = commands.add_parser("check", help="report findings in files and folders")
    check.add_argument("paths", nargs="*", metavar="PATH", help="a file, a folder, or - for stdin")
    check.add_argument("--format", choices=["text", "json", "github"], default="text")
    for flag, meaning in (("--select", "report only these"), ("--ignore", "leave these out")):
        check.add_argument(flag, type=_codes, action="extend", metavar="CODE,...", help=meaning)
    check.add_argument(
        "--sweep", action="store_true", help="also at other Customizer settings, and as an export"
    )
    check.add_argument("--fix", action="store_true", help="apply the safe fixes")
    check.add_argument("--diff", action="store_true", help="show what --fix would do")
    check.add_argument(
        "--unsafe-fixes", action="store_true", help="also those that may change the model"
    )

    layout = commands.add_parser("format", help="lay out files and folders")
    layout.add_argument("paths", nargs="*", metavar="PATH", help="a file, a folder, or - for stdin")
    layout.add_argument(
        "--check", action="store_true", help="only list the files that would change"
    )
    layout.add_argument("--diff", action="store_true", help="only show the changes")

    for command in (evaluate, run, measure, parameters, check):
        _add_settings(command)
    arguments = parser.parse_args(words)
    if arguments.command == "serve":
        if arguments.port is not None and not arguments.tcp:
            serve.error("--port goes with --tcp")
        arguments.port = DEFAULT_PORT if arguments.port is None else arguments.port
    return arguments


def _add_settings(command: argparse.ArgumentParser) -> None:
    releases = [target.value for target in Target]
    command.add_argument("--target", choices=releases, help="the OpenSCAD release to follow")
    command.add_argument(
        "--library-path", action="append", default=[], metavar="FOLDER", help="search here too"
    )
    command.add_argument(
        "-D",
        dest="defines",
        type=_define,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="override a variable",
    )
    command.add_argument("-p", dest="presets", metavar="FILE", help="a Customizer's JSON file")
    command.add_argument("-P", dest="preset", metavar="SET", help="the preset to take from it")


def choices_from(arguments: argparse.Namespace) -> Choices:
    return Choices(
        target=Target(arguments.target) if arguments.target else None,
        library_paths=tuple(os.path.abspath(path) for path in arguments.library_path),
        defines=tuple(arguments.defines),
        is_preview=False if arguments.command == "measure" else None,
        preset=_preset(arguments.presets, arguments.preset),
    )


def _preset(file: str | None, name: str | None) -> Preset | None:
    if file is None and name is None:
        return None
    if file is None or name is None:
        raise WrongCall("-p FILE and -P SET go together")
    from scadlens.program.customizer.presets import read_preset

    return read_preset(file, name)


def _codes(listed: str) -> list[str]:
    codes = listed.replace(",", " ").split()
    for code in codes:
        if code not in DEFAULT_SEVERITY:
            hint = did_you_mean(code, DEFAULT_SEVERITY)
            raise argparse.ArgumentTypeError(f"`{code}` is not a finding code.{hint}")
    return codes


def _define(text: str) -> str:
    from scadlens.syntax import tree
    from scadlens.syntax.chunk import Chunk

    statements, errors, _ = Chunk("", f"{text}\n;").parsed
    if errors or type(statements[0]) is not tree.Assignment:
        problem = errors[0].message if errors else "Expected NAME=VALUE."
        raise argparse.ArgumentTypeError(f"{text!r}: {problem}")
    return text


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port")
    return int(text)
