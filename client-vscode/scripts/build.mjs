// Fills dist/ for packaging, or with --development for running from the checkout.

import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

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
  writeFileSync("dist/third-party-licenses.txt", notices.join("\n\n"));
  copyFileSync("../LICENSE", "LICENSE");
}

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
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
  writeLicenses(Object.keys(metafile.inputs));
}
