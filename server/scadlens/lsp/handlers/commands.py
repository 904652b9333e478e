"""The commands that an editor can send, apart from those for the Customizer."""

from __future__ import annotations

import os
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.features import selection
from scadlens.features.echoes import echoes_in
from scadlens.features.whole_value import whole_text
from scadlens.lsp.diagnostics import FAULT
from scadlens.lsp.handlers.conversions import json_location
from scadlens.lsp.handlers.values import PATIENCE_FOR_A_VALUE, values_of, wait_for_run
from scadlens.lsp.server import Server
from scadlens.lsp.uris import path_of
from scadlens.program.customizer.presets import presets_beside
from scadlens.program.host import as_host
from scadlens.shapes.measure import form_of, measure, whole_model

_PATIENCE_FOR_THE_RUN = 60.0


def register(server: Server) -> None:
    @server.feature(types.WORKSPACE_EXECUTE_COMMAND)
    def execute(params: types.ExecuteCommandParams) -> object:
        command = server.protocol.fm.commands.get(params.command)
        if command is None:
            raise JsonRpcInvalidParams(f"There is no command {params.command}.")
        match params.arguments:
            case [{"uri": str()} as argument]:
                return command(argument)
        raise JsonRpcInvalidParams(f"{params.command} takes one argument, with a `uri`.")

    @server.command("scadlens.evaluate")
    def evaluate(argument: dict[str, Any]) -> str | None:
        where, file = _range_in(argument), server.session.file(argument["uri"])
        if file is None:
            return None
        document = server.session.document(file)
        span = server.client.positions.span(document, where)
        selected = document.text[span.start : span.end]
        if file.is_yasl:
            from scadlens.yasl import evaluate as evaluate_yasl

            text, error = evaluate_yasl(selected)
            answer = error or text or ""
        elif values := values_of(server, file.uri):
            wait_for_run(server, values, span.end - len(selected.lstrip()))
            answer = selection.evaluate_selection(values, span)
            if server.session.look_closer(values):
                server.protocol.postpone(PATIENCE_FOR_A_VALUE)
            if values.cut and server.pages.can_be_shown:
                server.pages.show(selected, whole_text(values.cut[0][1]))
                return answer
        else:
            answer = FAULT.message
        server.tell(answer)
        return answer

    @server.command("scadlens.showValue")
    def show_value(argument: dict[str, Any]) -> None:
        index, cut = argument.get("hovered"), server.pages.hovered
        if type(index) is int and 0 <= index < len(cut):
            server.pages.show(cut[index][0], whole_text(cut[index][1]))

    @server.command("scadlens.pageText")
    def page_text(argument: dict[str, Any]) -> str | None:
        return server.pages.text_of(argument["uri"])

    @server.command("scadlens.listEchoes")
    def list_echoes(argument: dict[str, Any]) -> list[dict[str, object]]:
        analysis = after_the_run(server, argument["uri"])
        return (
            [
                {"text": line, "location": json_location(server, *analysis.place(node))}
                for node, line, _ in echoes_in(analysis.evaluation)
            ]
            if analysis
            else []
        )

    @server.command("scadlens.describeExport")
    def describe_export(argument: dict[str, Any]) -> dict[str, object] | None:
        """What OpenSCAD must be told to make the model that the editor shows."""
        analysis = after_the_run(server, argument["uri"])
        if analysis is None:
            return None
        settings, model = analysis.program.settings, whole_model(analysis.evaluation.shapes)
        options = [f"--D={define}" for define in settings.defines]
        if settings.preset:
            options += [
                f"--p={as_host(presets_beside(analysis.document.path))}",
                f"--P={settings.preset.name}",
            ]
        dimensions = measure(lambda: form_of(model, analysis.target)).dimensions
        return {
            "dimensions": dimensions or None,
            "options": options,
            "libraries": [*map(as_host, settings.library_paths)],
        }

    @server.command("scadlens.describeTarget")
    def describe_target(argument: dict[str, Any]) -> dict[str, str]:
        analysis = server.session.analysis(argument["uri"])
        preset = analysis.program.settings.preset if analysis else None
        return _target_of(server, argument["uri"]) | ({"preset": preset.name} if preset else {})


def after_the_run(server: Server, uri: str) -> FileAnalysis | None:
    file, analysis = server.session.file(uri), server.session.analysis(uri)
    if file and file.is_running:
        server.protocol.postpone(_PATIENCE_FOR_THE_RUN)
    return analysis


def _target_of(server: Server, uri: str) -> dict[str, str]:
    analysis = server.session.analysis(uri)
    if analysis and analysis.need:
        origin = "this model, which OpenSCAD 2021.01 cannot run"
        return {"target": analysis.target.value, "origin": origin, "reason": "needed here"}
    settings = server.session.settings(os.path.dirname(path_of(uri)))
    origin = "the editor's settings" if settings.target_is_given else "the default"
    if settings.target_is_from_file and settings.file:
        origin = settings.file
    if settings.target_is_installed:
        origin = "the OpenSCAD that is installed"
        return {"target": settings.target.value, "origin": origin, "reason": "installed"}
    return {"target": settings.target.value, "origin": origin}


def _range_in(argument: dict[str, Any]) -> types.Range:
    try:
        return types.Range(*[types.Position(**argument["range"][end]) for end in ("start", "end")])
    except (KeyError, TypeError, ValueError):
        raise JsonRpcInvalidParams("The argument needs a `range`.") from None
