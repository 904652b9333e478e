import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, describe, test } from "node:test";
import { findOnPath, resolveProgram } from "../src/executables";
import { candidatesInUsualFolders, candidatesOnPath, findInterpreter } from "../src/interpreter";

const scratch = mkdtempSync(path.join(tmpdir(), "scadlens test "));
after(() => rmSync(scratch, { recursive: true }));

/** A new folder of shell scripts, by name. */
function folderWith(scripts: Record<string, string>): string {
  const folder = mkdtempSync(path.join(scratch, "bin"));
  for (const [name, body] of Object.entries(scripts)) {
    writeFileSync(path.join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  return folder;
}

function python(minor: number): string {
  return `echo '["/opt/python3.${minor}", 3, ${minor}]'`;
}

async function search(scripts: Record<string, string>) {
  const log: string[] = [];
  const candidates = candidatesOnPath(folderWith(scripts));
  const found = await findInterpreter(candidates, scratch, (line) => log.push(line));
  return { executable: found?.executable, log: log.join("\n") };
}

describe("finding programs", { skip: process.platform === "win32" }, () => {
  test("python3 comes before python", async () => {
    const { executable } = await search({ python3: python(11), python: python(13) });
    assert.equal(executable, "/opt/python3.11");
  });

  test("an old Python is passed over, and the log says why", async () => {
    const { executable, log } = await search({ python3: python(9), python: python(20) });
    assert.equal(executable, "/opt/python3.20");
    assert.match(log, /python3 is Python 3\.9/);
  });

  test("an old Python early on PATH does not hide a newer one", async () => {
    const folders = [folderWith({ python3: python(9) }), folderWith({ python3: python(13) })];
    const found = await findInterpreter(candidatesOnPath(folders.join(":")), scratch, () => {});
    assert.equal(found?.version, "3.13");
  });

  test("a versioned name will do, the newest first", async () => {
    const { executable } = await search({ "python3.11": python(11), "python3.12": python(12) });
    assert.equal(executable, "/opt/python3.12");
  });

  test("the usual folders include the Windows installer's", () => {
    const local = folderWith({});
    const file = path.join(local, "Programs", "Python", "Python313", "python.exe");
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, "", { mode: 0o755 });
    assert.equal(candidatesInUsualFolders(local, { LOCALAPPDATA: local })[0]?.origin, file);
  });

  test("the py launcher is asked for Python 3, in isolation", async () => {
    const { executable } = await search({ py: `[ "$1 $2 $3" = "-3 -I -S" ] && ${python(12)}` });
    assert.equal(executable, "/opt/python3.12");
  });

  test("programs that fail or are not Python give nothing", async () => {
    const { executable, log } = await search({ python3: "exit 9", python: "echo hello" });
    assert.equal(executable, undefined);
    assert.match(log, /python is not Python/);
  });

  test("a relative entry of PATH is never searched", () => {
    const folder = folderWith({ python3: python(11) });
    assert.equal(findOnPath("python3", path.relative(".", folder)), undefined);
    assert.equal(findOnPath("python3", folder), path.join(folder, "python3"));
  });

  test("a folder is not a program", () => {
    const folder = folderWith({});
    mkdirSync(path.join(folder, "python"));
    assert.equal(findOnPath("python", folder), undefined);
  });

  test("a relative setting means nothing without a workspace folder", () => {
    const folder = folderWith({ tool: "" });
    const tool = path.join(folder, "tool");
    assert.equal(resolveProgram("./tool", folder), tool);
    assert.equal(resolveProgram(`\${workspaceFolder}/tool`, folder), tool);
    assert.equal(resolveProgram(path.relative(".", tool)), undefined);
  });
});
