// The command that has the user's OpenSCAD export the active model.

import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import {
  type CancellationToken,
  commands,
  type LogOutputChannel,
  ProgressLocation,
  type TextDocument,
  Uri,
  window,
} from "vscode";
import { programFor } from "./openInOpenScad";
import { forConsole } from "./openScad";
import type { Server } from "./server";
import { asText } from "./text";

interface Description {
  dimensions: 2 | 3 | null;
  options: string[];
  libraries: string[];
}

const FORMATS = { 2: ["svg"], 3: ["stl", "3mf"] };

export async function exportModel(
  document: TextDocument,
  server: Server,
  log: LogOutputChannel,
): Promise<void> {
  const program = await programFor(document);
  if (program === undefined) {
    return;
  }
  const description = await server.execute<Description | null>("scadlens.describeExport", {
    uri: document.uri.toString(),
  });
  const target = await chooseTarget(document, description?.dimensions ?? null);
  if (target === undefined) {
    return;
  }
  // A failed or cancelled export must not cost the user the file that was there.
  const draft = path.join(path.dirname(target), `.${randomUUID()}${path.extname(target)}`);
  const args = [`--o=${draft}`, ...(description?.options ?? []), document.fileName];
  const title = asText(`Exporting ${path.basename(target)}`);
  try {
    const outcome = await window.withProgress(
      { location: ProgressLocation.Notification, title, cancellable: true },
      (_, token) => run(program, args, description?.libraries ?? [], token),
    );
    if (outcome !== undefined) {
      log.info(`OpenSCAD, exporting ${target}:\n${outcome.output}`);
      if (outcome.succeeded) {
        await rename(draft, target);
      }
      void report(outcome, path.basename(target));
    }
  } finally {
    await rm(draft, { force: true });
  }
}

async function chooseTarget(document: TextDocument, dimensions: 2 | 3 | null) {
  const formats = dimensions === null ? [...FORMATS[3], ...FORMATS[2]] : FORMATS[dimensions];
  const labels = formats.map((format) => format.toUpperCase());
  const label =
    labels.length > 1
      ? await window.showQuickPick(labels, { placeHolder: "Export as" })
      : labels[0];
  if (label === undefined) {
    return undefined;
  }
  const format = label.toLowerCase();
  const { dir, name } = path.parse(document.fileName);
  // The dialog asks before it gives the name of a file that exists.
  const chosen = await window.showSaveDialog({
    defaultUri: Uri.file(path.join(dir, `${name}.${format}`)),
    filters: { [label]: [format] },
  });
  return chosen?.fsPath;
}

interface Outcome {
  succeeded: boolean;
  output: string;
}

/** Undefined if it was cancelled. */
function run(program: string, args: string[], libraries: string[], token: CancellationToken) {
  const OPENSCADPATH = [...libraries, process.env.OPENSCADPATH]
    .filter(Boolean)
    .join(path.delimiter);
  const child = spawn(forConsole(program), args, {
    cwd: homedir(),
    env: { ...process.env, OPENSCADPATH },
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
  }
  return new Promise<Outcome | undefined>((resolve, reject) => {
    token.onCancellationRequested(() => {
      child.once("exit", () => resolve(undefined));
      child.kill();
    });
    child.on("error", reject);
    child.on("close", (code) => resolve({ succeeded: code === 0, output }));
  });
}

async function report({ succeeded, output }: Outcome, name: string): Promise<void> {
  const lines = output.trim().split(/\r?\n/);
  const problem = ["ERROR", "WARNING"]
    .map((kind) => lines.find((x) => x.startsWith(kind)))
    .find(Boolean);
  if (succeeded && problem === undefined) {
    void window.showInformationMessage(asText(`Exported ${name}.`));
    return;
  }
  const show = succeeded ? window.showWarningMessage : window.showErrorMessage;
  const lead = succeeded ? `Exported ${name}, but OpenSCAD says` : `${name} was not exported`;
  if (await show(asText(`${lead}: ${problem ?? lines.at(-1)}`), "Show Log")) {
    await commands.executeCommand("scadlens.showLog");
  }
}
