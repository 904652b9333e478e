// Fills dist/ for packaging, or with --development for running from the checkout.

import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { bundlePyodide } from "./bundle_pyodide.mjs";

const development = process.argv.includes("--development");

function bundleServer() {
  const python = process.env.PYTHON ?? (process.platform === "win32" ? "py" : "python3");
  const args = ["scripts/bundle_server.py", ...(development ? ["--development"] : [])];
  const { status, error } = spawnSync(python, args, { stdio: "inherit" });
  if (error) {
    console.error(`Cannot run ${python}. Set PYTHON to a Python 3.11 or newer.`);
  }
  if (status !== 0) {
    process.exit(1);
  }
}

/** Bundling drops the licence files, which must travel with the code. */
function writeLicenses(bundledFiles) {
  const folders = new Set(
    bundledFiles.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const license = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const name = folder.split("node_modules/").at(-1);
    return `${name}\n\n${readFileSync(`${folder}/${license}`, "utf8")}`;
  });
  const { version } = JSON.parse(readFileSync("node_modules/pyodide/package.json", "utf8"));
  notices.push(
    `pyodide ${version}\n\nUnder the Mozilla Public License 2.0, with CPython under the PSF License. ` +
      "Its source and both texts are at https://github.com/pyodide/pyodide",
  );
  writeFileSync("dist/third-party-licenses.txt", notices.join("\n\n"));
}

const { metafile } = await build({
  entryPoints: ["src/extension.ts", "src/embedded/main.ts", "src/embedded/worker.ts"],
  outdir: "dist",
  bundle: true,
  external: ["vscode"],
  platform: "node",
  target: "node20",
  minify: !development,
  sourcemap: development,
  metafile: true,
});
bundleServer();
if (!development) {
  await bundlePyodide();
  copyFileSync("../LICENSE", "LICENSE");
  copyFileSync("../docs/screenshot.png", "screenshot.png");
  writeLicenses(Object.keys(metafile.inputs));
}
