import assert from "node:assert/strict";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { versionOf } from "../src/openScad";

function program(body: string): string {
  const file = path.join(mkdtempSync(path.join(tmpdir(), "scadlens-")), "open scad");
  writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return file;
}

test("the version is read from either stream", async () => {
  assert.equal(await versionOf(program("echo 'OpenSCAD version 2021.01' >&2")), "2021.01");
  assert.equal(await versionOf(program("echo 'OpenSCAD version 2026.03.07.ai'")), "2026.03.07.ai");
});

test("a program that is no OpenSCAD has no version", async () => {
  assert.equal(await versionOf(program("echo 'Python 3.11.7'; exit 1")), undefined);
  assert.equal(await versionOf("/no/such/program"), undefined);
});
