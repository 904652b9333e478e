// The command that asks the server for the value of the selected text.

import { window } from "vscode";
import type { Server } from "./server";

export async function evaluateSelection(server: Server): Promise<void> {
  const editor = window.activeTextEditor;
  if (editor === undefined || editor.selection.isEmpty) {
    void window.showInformationMessage("Select an expression to evaluate.");
    return;
  }
  const { start, end } = editor.selection;
  // The server shows the result itself.
  await server.execute("scadlens.evaluate", {
    uri: editor.document.uri.toString(),
    range: {
      start: { line: start.line, character: start.character },
      end: { line: end.line, character: end.character },
    },
  });
}
