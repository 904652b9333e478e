// Puts Pyodide into dist/, with byte code for it: compiling at each start would take seconds.

import { copyFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { loadPyodide } from "pyodide";

const RUNTIME_FILES = ["pyodide.js", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"];

export async function bundlePyodide() {
  rmSync("dist/pyodide", { recursive: true, force: true });
  mkdirSync("dist/pyodide");
  for (const name of RUNTIME_FILES) {
    copyFileSync(`node_modules/pyodide/${name}`, `dist/pyodide/${name}`);
  }
  const python = await loadPyodide();
  python.FS.mkdir("/dist");
  python.FS.mount(python.FS.filesystems.NODEFS, { root: path.resolve("dist") }, "/dist");
  python.runPython(readFileSync("scripts/compile_for_pyodide.py", "utf8"));
}
