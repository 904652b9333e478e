// Remembers which Customizer preset each model follows, and lets the user pick one.

import path from "node:path";
import { type Memento, type TextDocument, window } from "vscode";
import type { Server } from "./server";
import { asText, withoutIcons } from "./text";

const KEY = "presets";

export interface PresetList {
  file: string;
  names: string[];
  problem?: string;
}

/** The names that are chosen, by each model's URI. */
export function chosenPresets(state: Memento): Record<string, string> {
  return state.get(KEY, {});
}

export async function selectPreset(
  document: TextDocument,
  server: Server,
  state: Memento,
): Promise<void> {
  const uri = document.uri.toString();
  const { [uri]: current, ...others } = chosenPresets(state);
  const { file, names, problem } = await server.execute<PresetList>("scadlens.listPresets", {
    uri,
  });
  if (names.length === 0) {
    const none = `${path.basename(file)} has no presets. Save one in OpenSCAD's Customizer.`;
    void window.showWarningMessage(asText(problem ?? none));
    if (current === undefined) {
      return;
    }
  }
  const choice = await window.showQuickPick(
    [undefined, ...names].map((name) => ({
      name,
      label: withoutIcons(name ?? "The model's own values"),
      description: name === current ? "current" : undefined,
    })),
    { placeHolder: "The preset that values, hints and findings follow" },
  );
  if (choice !== undefined) {
    await state.update(KEY, choice.name === undefined ? others : { ...others, [uri]: choice.name });
    await server.sendSettings();
  }
}
