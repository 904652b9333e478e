// Finds a Python that can run the server.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { findOnPath } from "./executables";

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

export function candidatesOnPath(searchPath?: string): Candidate[] {
  return [
    { origin: "python3 on PATH", locate: () => findOnPath("python3", searchPath) },
    { origin: "python on PATH", locate: () => findOnPath("python", searchPath) },
    { origin: "py -3 on PATH", locate: () => findOnPath("py", searchPath), args: ["-3"] },
  ];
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
