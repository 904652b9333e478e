// The status bar item that shows which OpenSCAD release the active file is read as.

import path from "node:path";
import {
  Disposable,
  languages,
  StatusBarAlignment,
  type TextDocument,
  window,
  workspace,
} from "vscode";
import { isOpenScad } from "./languages";
import type { Server } from "./server";
import { withoutIcons } from "./text";

interface TargetDescription {
  target: string;
  origin: string;
  /** A word or two, where nobody has set the target. */
  reason?: string;
  preset?: string;
}

const BUNDLED_NOTE =
  "scadlens runs on its own Python, which is about half as fast. " +
  "Install Python 3.11 or newer from python.org and restart VS Code for full speed.";

const PROJECT_FILE = "scadlens.toml";

// The language client batches file events, so the server hears of a change later than we do.
const FILE_EVENT_DELAY_MS = 1000;

export class TargetStatus implements Disposable {
  private readonly item = window.createStatusBarItem("target", StatusBarAlignment.Right, 100);
  private readonly subscriptions: Disposable;
  private latestRefresh = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    this.item.name = "scadlens Target";
    const refresh = () => void this.refresh();
    const refreshSoon = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(refresh, FILE_EVENT_DELAY_MS);
    };
    const watcher = workspace.createFileSystemWatcher(`**/${PROJECT_FILE}`);
    this.subscriptions = Disposable.from(
      this.item,
      watcher,
      watcher.onDidCreate(refreshSoon),
      watcher.onDidChange(refreshSoon),
      watcher.onDidDelete(refreshSoon),
      // The watcher sees only the workspace, and the nearest project file may lie above it.
      workspace.onDidSaveTextDocument(({ fileName }) => {
        if (path.basename(fileName) === PROJECT_FILE) {
          refreshSoon();
        }
      }),
      // A change of language closes the document and opens it again, in the same editor.
      workspace.onDidOpenTextDocument(refreshSoon),
      // A model that comes to need the snapshot changes its own target.
      languages.onDidChangeDiagnostics(refreshSoon),
      window.onDidChangeActiveTextEditor(refresh),
      server.onDidChange(refresh),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private async refresh(): Promise<void> {
    const thisRefresh = ++this.latestRefresh;
    const document = window.activeTextEditor?.document;
    if (document === undefined || !isOpenScad(document)) {
      this.item.hide();
      return;
    }
    const appearance = await this.appearanceFor(document);
    if (thisRefresh === this.latestRefresh) {
      Object.assign(this.item, appearance);
      if (this.server.isBundled) {
        this.item.text += " · slower";
        this.item.tooltip += `\n\n${BUNDLED_NOTE}`;
      }
      this.item.show();
    }
  }

  private async appearanceFor(document: TextDocument) {
    try {
      const { target, origin, reason, preset } = await this.server.execute<TargetDescription>(
        "scadlens.describeTarget",
        { uri: document.uri.toString() },
      );
      const text = `OpenSCAD ${target}${reason ? ` (${reason})` : ""}`;
      if (preset !== undefined) {
        return {
          text: `${text} · ${withoutIcons(preset)}`,
          tooltip: `Values follow the preset ${preset}. Click to change.`,
          command: "scadlens.selectPreset",
        };
      }
      return {
        text,
        tooltip: `scadlens follows OpenSCAD ${target}, from ${origin}. Click to change.`,
        command: "scadlens.selectTarget",
      };
    } catch (error) {
      return {
        text: "$(warning) scadlens",
        tooltip: error instanceof Error ? error.message : String(error),
        command: "scadlens.showLog",
      };
    }
  }
}
