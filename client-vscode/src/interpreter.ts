// Finds a Python that can run the server.

import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { findOnPath, foldersOf, isExecutable } from "./executables";

/** Keeps out the current folder, PYTHONPATH, installed packages and their start-up hooks. */
export const ISOLATED = ["-I", "-S"];

const OLDEST_MINOR_VERSION = 11;
const PROBE = "import json, sys; print(json.dumps([sys.executable] + list(sys.version_info[:2])))";
const PROBE_TIMEOUT_MS = 15_000;

export interface Candidate {
  /** Where the idea came from, for the log. */
  origin: string;
  /** Called only when every earlier candidate has failed. */
  locate(): string | undefined | Promise<string | undefined>;
  args?: string[];
}

export interface Interpreter {
  executable: string;
  version: string;
  origin: string;
}

export function candidatesOnPath(searchPath = process.env.PATH ?? ""): Candidate[] {
  const launcher = {
    origin: "py -3 on PATH",
    locate: () => findOnPath("py", searchPath),
    args: ["-3"],
  };
  return [...candidatesIn(foldersOf(searchPath)), launcher];
}

/** An editor that is started from the desktop often has none of these on its PATH. */
export function candidatesInUsualFolders(home = homedir(), env = process.env): Candidate[] {
  const within = (parent: string, inner = "") =>
    namesIn(parent)
      .filter((name) => /^(python)?3/i.test(name))
      .map((name) => path.join(parent, name, inner));
  const windows = [
    env.LOCALAPPDATA && path.join(env.LOCALAPPDATA, "Programs", "Python"),
    env.ProgramFiles,
  ];
  return candidatesIn([
    ...windows.flatMap((parent) => (parent ? within(parent) : [])),
    ...(process.platform === "win32"
      ? []
      : ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"]),
    ...within("/Library/Frameworks/Python.framework/Versions", "bin"),
    path.join(home, ".local", "bin"),
    ...within(path.join(home, ".pyenv", "versions"), "bin"),
  ]);
}

function candidatesIn(folders: string[]): Candidate[] {
  const listed = folders.flatMap((folder) =>
    namesIn(folder).map((name) => path.join(folder, name)),
  );
  const named = (pattern: RegExp) => listed.filter((file) => pattern.test(path.basename(file)));
  return (
    [/^python3(\.exe)?$/i, /^python(\.exe)?$/i, /^python3\.(1[1-9]|[2-9]\d)(\.exe)?$/i]
      .flatMap(named)
      // On macOS this one is 3.9, or else offers to install the developer tools.
      .filter(
        (file) =>
          isExecutable(file) && !(process.platform === "darwin" && file === "/usr/bin/python3"),
      )
      .map((file) => ({ origin: file, locate: () => file }))
  );
}

/** The newest version first. */
function namesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^(py|3)/i.test(name));
    return names.sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  } catch {
    return [];
  }
}

export async function findInterpreter(
  candidates: Candidate[],
  cwd: string,
  log: (line: string) => void,
): Promise<Interpreter | undefined> {
  for (const candidate of candidates) {
    try {
      return await probe(candidate, cwd);
    } catch (error) {
      log(`Passing over ${candidate.origin}: ${error instanceof Error ? error.message : error}`);
    }
  }
  return undefined;
}

async function probe({ origin, locate, args = [] }: Candidate, cwd: string): Promise<Interpreter> {
  const program = await locate();
  if (program === undefined) {
    throw new Error("not found");
  }
  const { stdout } = await promisify(execFile)(program, [...args, ...ISOLATED, "-c", PROBE], {
    cwd,
    timeout: PROBE_TIMEOUT_MS,
    windowsHide: true,
  });
  const [executable, major, minor] = parseProbe(program, stdout);
  if (major !== 3 || minor < OLDEST_MINOR_VERSION) {
    throw new Error(`${program} is Python ${major}.${minor}`);
  }
  return { executable, version: `${major}.${minor}`, origin };
}

function parseProbe(program: string, output: string): [string, number, number] {
  const answer = output.match(/^\[".+", \d+, \d+\]/m);
  if (answer === null) {
    throw new Error(`${program} is not Python`);
  }
  return JSON.parse(answer[0]);
}
