// The entry point: connects the editor's commands and events to the server.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { EchoView } from "./echoView";
import { evaluateSelection } from "./evaluateSelection";
import { exportModel } from "./exportModel";
import { withModel } from "./languages";
import { openInOpenScad } from "./openInOpenScad";
import { selectPreset } from "./presets";
import { selectTarget } from "./selectTarget";
import { Server } from "./server";
import { SECTION } from "./settings";
import { TargetStatus } from "./targetStatus";

let stopServer: (() => Promise<void>) | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("scadlens", { log: true });
  const server = new Server(context, log);
  stopServer = () => server.stop();
  context.subscriptions.push(
    log,
    new TargetStatus(server),
    new EchoView(server),
    commands.registerCommand("scadlens.evaluateSelection", () => evaluateSelection(server)),
    commands.registerCommand("scadlens.selectTarget", selectTarget),
    commands.registerCommand("scadlens.openInOpenSCAD", withModel(openInOpenScad)),
    commands.registerCommand(
      "scadlens.selectPreset",
      withModel((document) => selectPreset(document, server, context.workspaceState)),
    ),
    commands.registerCommand(
      "scadlens.sweepSettings",
      withModel(({ uri }) => server.execute("scadlens.sweep", { uri: uri.toString() })),
    ),
    commands.registerCommand(
      "scadlens.export",
      withModel((document) => exportModel(document, server, log)),
    ),
    workspace.registerTextDocumentContentProvider(SECTION, {
      provideTextDocumentContent: (uri) =>
        server.execute<string>("scadlens.pageText", { uri: uri.toString() }),
    }),
    commands.registerCommand("scadlens.restart", () => server.restart()),
    commands.registerCommand("scadlens.showLog", () => log.show()),
    workspace.onDidChangeConfiguration((change) => {
      if (
        ["interpreter", "runtime"].some((key) => change.affectsConfiguration(`${SECTION}.${key}`))
      ) {
        void server.restart();
      } else if (change.affectsConfiguration(SECTION)) {
        void server.sendSettings();
      }
    }),
    // Trust makes more interpreters eligible.
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await stopServer?.();
}
