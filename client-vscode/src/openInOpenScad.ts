// The command that opens the active file in the OpenSCAD program.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { commands, type TextDocument, window } from "vscode";
import { openScadProgram, programSetting } from "./settings";

const SETTING = "scadlens.openscadPath";

export async function openInOpenScad(document: TextDocument): Promise<void> {
  const program = await programFor(document);
  if (program !== undefined) {
    const child = spawn(program, [document.fileName], {
      cwd: homedir(),
      detached: true,
      stdio: "ignore",
    });
    child.unref();
    await once(child, "spawn");
  }
}

/** Saves the model and finds OpenSCAD, or else tells the user what is in the way. */
export async function programFor(document: TextDocument): Promise<string | undefined> {
  if (!(await isOnDisk(document))) {
    void window.showInformationMessage("Save the file first: OpenSCAD reads it from disk.");
    return undefined;
  }
  const program = openScadProgram();
  if (program === undefined) {
    void offerSetting(
      programSetting("openscadPath")
        ? `${SETTING} does not name a program. Set it to the path of OpenSCAD's executable.`
        : `OpenSCAD was not found. Install it, or set ${SETTING} to the path of its executable.`,
    );
  }
  return program;
}

async function isOnDisk(document: TextDocument): Promise<boolean> {
  return !document.isUntitled && (!document.isDirty || (await document.save()));
}

async function offerSetting(message: string): Promise<void> {
  if (await window.showErrorMessage(message, "Open Setting")) {
    await commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}
