// Runs the server on Pyodide, which is CPython in WebAssembly.

import { existsSync, readdirSync, realpathSync, statSync, writeSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { loadPyodide, PyodideAPI } from "pyodide";
import type { Wiring } from "./main";

const { inbox, bell } = workerData as Wiring;
const IS_WINDOWS = process.platform === "win32";
// Pyodide needs these names for itself.
const RESERVED = ["dev", "proc", "sys", "lib"];
const PASSED_ON = [
  ...["USERPROFILE", "ONEDRIVE", "PROGRAMFILES", "PROGRAMFILES(X86)"],
  ...["OPENSCADPATH", "SCADLENS_DOCUMENTS"],
];

/** Each folder of the machine, by the place where Python sees it. `C:\` becomes `/c:`. */
function mounts(): [string, string][] {
  if (IS_WINDOWS) {
    const drives = [..."abcdefghijklmnopqrstuvwxyz"].map((letter) => `${letter}:`);
    return drives.filter((drive) => existsSync(`${drive}\\`)).map((x) => [`/${x}`, `${x}\\`]);
  }
  return readdirSync("/")
    .filter((name) => !RESERVED.includes(name) && existsSync(`/${name}`))
    .filter((name) => statSync(`/${name}`).isDirectory())
    .map((name) => [`/${name}`, realpathSync(`/${name}`)]);
}

function inside(file: string): string {
  return IS_WINDOWS
    ? `/${file.charAt(0).toLowerCase()}${file.slice(1).replaceAll("\\", "/")}`
    : file;
}

function receive(seconds: number): string | undefined {
  const rung = Atomics.load(bell, 0);
  const waiting = receiveMessageOnPort(inbox);
  if (waiting !== undefined || seconds === 0) {
    return waiting?.message;
  }
  Atomics.wait(bell, 0, rung, seconds * 1000);
  return receiveMessageOnPort(inbox)?.message;
}

function post(message: string | number): void {
  parentPort?.postMessage(message);
}

async function start(): Promise<PyodideAPI> {
  const indexURL = path.join(__dirname, "..", "pyodide");
  const load: typeof loadPyodide = require(path.join(indexURL, "pyodide.js")).loadPyodide;
  const log = (line: string) => void writeSync(2, `${line}\n`);
  const cache = process.env.SCADLENS_CACHE;
  const env = {
    ...Object.fromEntries(PASSED_ON.map((name) => [name, process.env[name]]).filter(([, x]) => x)),
    SCADLENS_HOST: process.platform,
    SCADLENS_CACHE: cache ? inside(cache) : "",
  };
  // It would make a home folder of its own under that name, ahead of the machine's.
  const python = await load({ indexURL, stdout: log, stderr: log, env: { ...env, HOME: "/" } });
  for (const [place, root] of mounts()) {
    python.FS.mkdirTree(place);
    python.FS.mount(python.FS.filesystems.NODEFS, { root }, place);
  }
  python.pyimport("os").environ.set("HOME", inside(homedir()));
  python.pyimport("sys").path.append(inside(path.join(__dirname, "..", "server")));
  return python;
}

void start().then((python) => {
  python.pyimport("scadlens.lsp.serve").serve_embedded(receive, post, post);
});
