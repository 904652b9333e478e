// Turns the name of a program into its absolute path. Starting a program by a bare name would let
// the current folder supply it: always on Windows, and elsewhere through a relative entry of PATH.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
  } catch {
    return false;
  }
  try {
    return !statSync(file).isDirectory();
  } catch {
    return true; // The Microsoft Store's aliases run, but cannot be examined.
  }
}

export function foldersOf(searchPath: string): string[] {
  return searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

export function findOnPath(name: string, searchPath = process.env.PATH ?? ""): string | undefined {
  const file = process.platform === "win32" && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  return foldersOf(searchPath)
    .map((folder) => path.join(folder, file))
    .find(isExecutable);
}

/** Reads a setting that names a program. A relative path needs a `workspaceFolder` to start from. */
export function resolveProgram(setting: string, workspaceFolder?: string): string | undefined {
  const file = setting.replace(/^(~|\$\{userHome\})(?=[/\\])/, homedir);
  if (path.basename(file) === file) {
    return findOnPath(file);
  }
  if (path.isAbsolute(file)) {
    return isExecutable(file) ? file : undefined;
  }
  if (workspaceFolder === undefined) {
    return undefined;
  }
  const inWorkspace = path.join(workspaceFolder, file.replace(/^\$\{workspaceFolder\}/, ""));
  return isExecutable(inWorkspace) ? inWorkspace : undefined;
}
