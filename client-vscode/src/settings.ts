// Reads the `scadlens` section of the editor's settings.

import { type Memento, workspace } from "vscode";
import { resolveProgram } from "./executables";
import { findInstalled, versionOf } from "./openScad";
import { chosenPresets } from "./presets";

export const SECTION = "scadlens";

/** The whole section, in the shape that the server takes at start-up and on each change. */
export async function serverSettings(state: Memento): Promise<object> {
  const program = openScadProgram();
  const installedVersion = (program && (await versionOf(program))) ?? "";
  const section = workspace.getConfiguration().get<object>(SECTION);
  return { [SECTION]: { ...section, installedVersion, presets: chosenPresets(state) } };
}

export function openScadProgram(): string | undefined {
  const setting = programSetting("openscadPath");
  return setting ? setting.executable : findInstalled();
}

export interface ProgramSetting {
  text: string;
  /** Undefined if the text names nothing that can be run. */
  executable: string | undefined;
}

/** The manifest marks both keys as restricted, so an untrusted workspace's values never get here. */
export function programSetting(key: "interpreter" | "openscadPath"): ProgramSetting | undefined {
  const value = workspace.getConfiguration(SECTION).get(key);
  const text = typeof value === "string" ? value.trim() : "";
  if (text === "") {
    return undefined;
  }
  const folder = workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return { text, executable: resolveProgram(text, folder) };
}
