"""Works a real VS Code through its keyboard and screen, as a person would."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from code_server import code_server, extension_log, write_user_settings
from playwright.sync_api import Locator, Page, expect, sync_playwright
from playwright.sync_api import TimeoutError as PageTimeout

PATIENCE_MS = 45_000
THEMES = {"dark": "Dark Modern", "light": "Light Modern"}

# Nothing may cover the editor, take the focus, or type on our behalf.
QUIET_SETTINGS = {
    "chat.disableAIFeatures": True,
    "editor.acceptSuggestionOnCommitCharacter": False,
    "editor.acceptSuggestionOnEnter": "off",
    "editor.minimap.enabled": False,
    "extensions.ignoreRecommendations": True,
    "files.autoSave": "off",
    "git.enabled": False,
    "security.workspace.trust.startupPrompt": "never",
    "telemetry.telemetryLevel": "off",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
    "workbench.tips.enabled": False,
}
OFFLINE_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class VSCode:
    """Lines and columns count from 1. What is on screen comes as a locator, for `expect`."""

    def __init__(self, page: Page, state: Path) -> None:
        self.page = page
        self._state = state
        self.editor = page.locator(".editor-group-container.active .editor-instance")
        self.lines = self.editor.locator(".view-lines").first
        self.inlay_hints = self.lines.locator("[class*='dyn-rule-']")
        self.status_item = page.locator("[id='scadlens.scadlens.target']")
        self.notifications = page.locator(".notification-list-item-message")

    def squiggles(self, severity: str) -> Locator:
        """`severity` is error, warning, info or hint."""
        return self.editor.locator(f".squiggly-{severity}")

    def log(self) -> str:
        return extension_log(self._state)

    def open(self, path: str) -> None:
        """Opens a file, given relative to the folder."""
        parts = Path(path).parts
        for level, name in enumerate(parts, start=1):
            row = self.page.locator(
                f".explorer-folders-view .monaco-list-row[aria-level='{level}']",
                has=self.page.get_by_text(name, exact=True),
            )
            if level == len(parts):
                row.dblclick()
            elif row.get_attribute("aria-expanded") == "false":
                row.click()
        expect(self.page.locator(".tab.active")).to_contain_text(parts[-1])
        expect(self.editor.locator(".monaco-editor.focused")).to_be_visible()

    def wait_for_server(self) -> None:
        """Needs an OpenSCAD file in the active editor."""
        expect(self.status_item).to_contain_text("OpenSCAD")

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text: str) -> None:
        self.page.keyboard.type(text, delay=20)

    def place_cursor(self, line: int, column: int) -> None:
        self.press("Escape", "Control+g")
        self._quick_input().fill(f":{line}:{column}")
        expect(self._quick_rows().first).to_contain_text(re.compile(rf"line {line}\b"))
        self.press("Enter")
        expect(self._quick_input()).to_be_hidden()

    def select(self, line: int, column: int, length: int) -> None:
        self.place_cursor(line, column)
        self.press(*["Shift+ArrowRight"] * length)

    def hover(self, line: int, column: int) -> Locator:
        self.place_cursor(line, column)
        hover = self.editor.locator(".monaco-hover:visible")
        # A hover closes if it opens under the resting pointer.
        self.page.mouse.move(1, 1)
        loaded = hover.filter(has_not_text="Loading...").locator(".hover-row").first
        self._press_until(loaded, "Control+k", "Control+i")
        return hover

    def apply_quick_fix(self, line: int, column: int, title: str) -> None:
        self.place_cursor(line, column)
        action = self.page.locator(".action-widget .monaco-list-row", has_text=title).first
        self._press_until(action, "Control+.")
        # The menu ignores the mouse until it has moved.
        action.hover(force=True)
        action.click()

    def run_command(self, title: str) -> None:
        self.press("F1")
        self._quick_input().fill(f">{title}")
        self.pick(title)

    def pick(self, label: str) -> None:
        """Chooses from the list that is open at the top of the window."""
        self._quick_rows().filter(has=self.page.get_by_text(label, exact=True)).first.click()

    def screenshot(self, file: Path | str, only: Locator | None = None) -> None:
        (only or self.page).screenshot(path=file, animations="disabled")

    def _quick_input(self) -> Locator:
        return self.page.locator(".quick-input-box input")

    def _quick_rows(self) -> Locator:
        return self.page.locator(".quick-input-list .monaco-list-row")

    def _press_until(self, wanted: Locator, *keys: str) -> None:
        """VS Code asks the server once for each key press, and the server may not be ready."""
        for _ in range(10):
            self.press(*keys)
            try:
                wanted.wait_for(timeout=2000)
            except PageTimeout:
                self.press("Escape")
            else:
                return
        raise AssertionError(f"{' '.join(keys)} never showed {wanted}\n{self.log()}")


@contextmanager
def start_vscode(
    folder: Path | str,
    *,
    theme: str = "dark",
    settings: Mapping[str, object] | None = None,
    variables: Mapping[str, str] | None = None,
    trusted: bool = True,
    size: tuple[int, int] = (1280, 800),
    scale: float = 1,
) -> Iterator[VSCode]:
    """Opens `folder` in a new VS Code, with these user settings and environment variables."""
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        state = Path(scratch)
        write_user_settings(
            state, {**QUIET_SETTINGS, "workbench.colorTheme": THEMES[theme], **(settings or {})}
        )
        with (
            code_server(state, trusted=trusted, variables=variables or {}) as address,
            sync_playwright() as playwright,
            playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=OFFLINE_BROWSER
            ) as browser,
        ):
            page = browser.new_page(
                viewport={"width": size[0], "height": size[1]}, device_scale_factor=scale
            )
            page.set_default_timeout(PATIENCE_MS)
            page.goto(f"{address}/?folder={quote(str(Path(folder).resolve()))}")
            yield VSCode(page, state)
