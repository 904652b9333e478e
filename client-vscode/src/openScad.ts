// Finds the user's own OpenSCAD program, and asks it for its version.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import path from "node:path";
import { findOnPath, isExecutable } from "./executables";

const VERSION_TIMEOUT_MS = 4000;

export function findInstalled(): string | undefined {
  return (
    findOnPath("openscad") ?? findOnPath("openscad-nightly") ?? usualPlaces().find(isExecutable)
  );
}

function usualPlaces(): string[] {
  if (process.platform === "darwin") {
    return ["/Applications", path.join(homedir(), "Applications")].flatMap((folder) =>
      ["OpenSCAD.app", "OpenSCAD-2021.01.app"].map((app) =>
        path.join(folder, app, "Contents", "MacOS", "OpenSCAD"),
      ),
    );
  }
  if (process.platform === "win32") {
    return [process.env.ProgramFiles, process.env["ProgramFiles(x86)"]]
      .filter((folder) => folder !== undefined)
      .flatMap((folder) =>
        ["OpenSCAD", "OpenSCAD (Nightly)"].map((name) => path.join(folder, name, "openscad.exe")),
      );
  }
  return [];
}

/** On Windows, only the `.com` file beside the program is sure to print to its caller. */
export function forConsole(program: string): string {
  const wrapper = program.replace(/\.exe$/i, ".com");
  return isExecutable(wrapper) ? wrapper : program;
}

/** Such as "2021.01". Undefined if the program does not say. */
export function versionOf(program: string): Promise<string | undefined> {
  const options = { cwd: homedir(), timeout: VERSION_TIMEOUT_MS, windowsHide: true };
  return new Promise((resolve) => {
    execFile(forConsole(program), ["--version"], options, (_error, stdout, stderr) =>
      resolve(`${stdout}\n${stderr}`.match(/^OpenSCAD version (\d{4}\.\d\d[\w.-]*)/m)?.[1]),
    );
  });
}
