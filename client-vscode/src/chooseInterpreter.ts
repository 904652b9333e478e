// Decides which Python runs the server, and tells the user when there is a problem.

import { commands, type LogOutputChannel, window } from "vscode";
import {
  type Candidate,
  candidatesInUsualFolders,
  candidatesOnPath,
  findInterpreter,
} from "./interpreter";
import { selectedInterpreter } from "./pythonExtension";
import { programSetting } from "./settings";

const SETTING = "scadlens.interpreter";

export async function chooseInterpreter(
  cwd: string,
  log: LogOutputChannel,
  isNeeded: boolean,
): Promise<string | undefined> {
  const setting = programSetting("interpreter");
  const candidates: Candidate[] = [
    ...(setting ? [{ origin: SETTING, locate: () => setting.executable }] : []),
    { origin: "the Python extension", locate: selectedInterpreter },
    ...candidatesOnPath(),
    ...candidatesInUsualFolders(),
  ];
  const found = await findInterpreter(candidates, cwd, (line) => log.info(line));
  if (found === undefined && isNeeded) {
    void offerHelp(
      window.showErrorMessage,
      "scadlens needs Python 3.11 or newer, and found none. Install it from python.org or with " +
        `your package manager and restart VS Code, or set ${SETTING} to its path.`,
    );
    return undefined;
  }
  if (setting && found?.origin !== SETTING) {
    void offerHelp(
      window.showWarningMessage,
      `${SETTING} does not name a Python 3.11 or newer, so scadlens uses ${found?.executable ?? "its own"}.`,
    );
  }
  if (found !== undefined) {
    log.info(`Using Python ${found.version} at ${found.executable}, from ${found.origin}`);
  }
  return found?.executable;
}

async function offerHelp(
  show: (message: string, ...buttons: string[]) => Thenable<string | undefined>,
  message: string,
): Promise<void> {
  const choice = await show(message, "Open Setting", "Show Log");
  if (choice === "Open Setting") {
    await commands.executeCommand("workbench.action.openSettings", SETTING);
  } else if (choice === "Show Log") {
    await commands.executeCommand("scadlens.showLog");
  }
}
