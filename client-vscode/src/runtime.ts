// How the server is started: on the user's Python, or on the one that is bundled.

import { execFile } from "node:child_process";
import path from "node:path";
import { type ExtensionContext, ExtensionMode, type LogOutputChannel, workspace } from "vscode";
import { type ServerOptions, TransportKind } from "vscode-languageclient/node";
import { chooseInterpreter } from "./chooseInterpreter";
import { ISOLATED } from "./interpreter";
import { SECTION } from "./settings";

export interface Runtime {
  options: ServerOptions;
  isBundled: boolean;
}

export async function chooseRuntime(
  context: ExtensionContext,
  log: LogOutputChannel,
): Promise<Runtime | undefined> {
  const wanted = workspace.getConfiguration(SECTION).get("runtime");
  // Version managers pick a Python by the current folder, so it must not be the workspace.
  const cwd = context.extensionPath;
  const python =
    wanted === "bundled" ? undefined : await chooseInterpreter(cwd, log, wanted === "python");
  if (python !== undefined) {
    const inCheckout = context.extensionMode === ExtensionMode.Development;
    const launcher = context.asAbsolutePath(
      `python/${inCheckout ? "launch_checkout" : "launch"}.py`,
    );
    const args = [...ISOLATED, launcher, "serve", "--stdio"];
    return { options: { command: python, args, options: { cwd } }, isBundled: false };
  }
  if (wanted === "python") {
    return undefined;
  }
  log.info("Using Python in WebAssembly, which is bundled");
  const env = {
    SCADLENS_CACHE: process.env.SCADLENS_CACHE ?? context.globalStorageUri.fsPath,
    SCADLENS_DOCUMENTS: await documentsFolder(),
  };
  const module = context.asAbsolutePath("dist/embedded/main.js");
  return {
    options: { module, transport: TransportKind.stdio, options: { cwd, env } },
    isBundled: true,
  };
}

/** The bundled Python cannot ask Windows itself. */
function documentsFolder(): Promise<string> {
  if (process.platform !== "win32") {
    return Promise.resolve("");
  }
  const shell = path.join(
    process.env.SystemRoot ?? "C:\\Windows",
    "System32/WindowsPowerShell/v1.0/powershell.exe",
  );
  const script =
    "[Console]::OutputEncoding = [Text.Encoding]::UTF8; [Environment]::GetFolderPath('MyDocuments')";
  return new Promise((resolve) => {
    execFile(
      shell,
      ["-NoProfile", "-Command", script],
      { timeout: 4000, windowsHide: true },
      (error, stdout) => resolve(error ? "" : stdout.trim()),
    );
  });
}
