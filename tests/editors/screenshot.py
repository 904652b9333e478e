"""Takes pictures of a file in VS Code: one for each hover asked for, or else one of the file."""

import argparse
from pathlib import Path

from vscode_driver import THEMES, start_vscode


def position(text: str) -> tuple[int, int]:
    line, column = text.split(":")
    return int(line), int(column)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("hovers", nargs="*", type=position, metavar="LINE:COLUMN")
    parser.add_argument("--theme", action="append", choices=THEMES, help="may be repeated")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the pictures")
    parser.add_argument("--crop", action="store_true", help="show only the hover")
    options = parser.parse_args()

    for theme in options.theme or ["dark"]:
        with start_vscode(options.file.parent, theme=theme) as vscode:
            vscode.open(options.file.name)
            if options.file.suffix.lower() == ".scad":
                vscode.wait_for_server()
            # Nothing on screen says that the last inlay hint or finding has arrived.
            vscode.page.wait_for_timeout(2000)
            for place in options.hovers or [()]:
                hover = vscode.hover(*place) if place else None
                name = "-".join(map(str, [options.file.stem, *place, theme]))
                picture = options.out / f"{name}.png"
                vscode.screenshot(picture, only=hover if options.crop else None)
                print(picture)


if __name__ == "__main__":
    main()
