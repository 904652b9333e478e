// The command that changes `scadlens.target`.

import { ConfigurationTarget, window, workspace } from "vscode";
import { contributes } from "../package.json";
import { SECTION } from "./settings";

export async function selectTarget(): Promise<void> {
  const schema = contributes.configuration.properties["scadlens.target"];
  const settings = workspace.getConfiguration(SECTION);
  const choice = await window.showQuickPick(
    schema.enum.map((label, index) => ({
      label,
      description: label === settings.get("target") ? "current" : undefined,
      detail: schema.enumDescriptions[index],
    })),
    { placeHolder: "The OpenSCAD release that scadlens follows" },
  );
  if (choice !== undefined) {
    const { Workspace, Global } = ConfigurationTarget;
    await settings.update("target", choice.label, workspace.workspaceFolders ? Workspace : Global);
  }
}
