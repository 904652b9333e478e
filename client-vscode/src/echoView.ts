// The panel that lists the active model's echoes, as OpenSCAD's console would.

import {
  Disposable,
  EventEmitter,
  languages,
  Range,
  type TextDocument,
  type TreeDataProvider,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
  workspace,
} from "vscode";
import type { Location } from "vscode-languageclient";
import { isOpenScad } from "./languages";
import type { Server } from "./server";

interface Echo {
  text: string;
  location: Location;
}

const DELAY_MS = 200;

export class EchoView implements TreeDataProvider<Echo>, Disposable {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly subscriptions: Disposable;
  /** It stays while a library is looked at that an echo led to. */
  private model: TextDocument | undefined;
  private linked: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const view = window.createTreeView("scadlens.echoes", { treeDataProvider: this });
    const refreshSoon = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        const document = window.activeTextEditor?.document;
        if (document && isOpenScad(document) && document.uri.toString() !== this.linked) {
          this.model = document;
        }
        view.description = this.model?.uri.path.split("/").at(-1);
        this.changed.fire();
      }, DELAY_MS);
    };
    this.subscriptions = Disposable.from(
      view,
      view.onDidChangeSelection(({ selection }) => {
        this.linked = selection[0] && Uri.parse(selection[0].location.uri).toString();
      }),
      languages.onDidChangeDiagnostics(refreshSoon),
      window.onDidChangeActiveTextEditor(refreshSoon),
      workspace.onDidChangeTextDocument(({ document }) => isOpenScad(document) && refreshSoon()),
      server.onDidChange(refreshSoon),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  async getChildren(echo?: Echo): Promise<Echo[]> {
    if (echo !== undefined) {
      return linesOf(echo)
        .slice(1)
        .map((text) => ({ text, location: echo.location }));
    }
    const uri = this.model?.uri.toString();
    return uri ? this.server.execute<Echo[]>("scadlens.listEchoes", { uri }).catch(() => []) : [];
  }

  getTreeItem(echo: Echo): TreeItem {
    const [first = "", ...rest] = linesOf(echo);
    const { Expanded, None } = TreeItemCollapsibleState;
    const item = new TreeItem(first, rest.length > 0 ? Expanded : None);
    const uri = Uri.parse(echo.location.uri);
    const { start, end } = echo.location.range;
    const selection = new Range(start.line, start.character, end.line, end.character);
    item.description = `${uri.path.split("/").at(-1)}:${start.line + 1}`;
    item.tooltip = echo.text;
    item.command = { title: "Go to Echo", command: "vscode.open", arguments: [uri, { selection }] };
    return item;
  }
}

function linesOf(echo: Echo): string[] {
  return echo.text.split(/\r?\n/);
}
