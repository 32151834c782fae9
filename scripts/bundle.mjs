// Gathers the compiled modules into a few files in dist/bundle. Node takes over a millisecond to load each module, and a
// run needs four hundred. The command and the library share the files, since expressions are compared by identity.
import { readFileSync, writeFileSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/bundle";
/** The packages that every command loads. The others are loaded from node_modules when they are needed. */
const INCLUDED = ["commander", "yaml", "zod"];

/** @type {import("esbuild").Plugin} */
const ownModules = {
  name: "own-modules",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(resolve("dist") + sep)) return undefined;
      // Modules find files, packages and the threads' script from their own addresses, so each keeps the one it had.
      const address = `new URL(${JSON.stringify(relative(FOLDER, path).replaceAll(sep, "/"))}, import.meta.url).href`;
      const source = readFileSync(path, "utf8").replaceAll("import.meta.url", address);
      // Only in this form can the unused parts of zod, such as its sixty languages, be left out.
      return { contents: source.replace('import { z } from "zod"', 'import * as z from "zod"') };
    });
  },
};

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
await build({
  entryPoints: { main: "dist/app/main.js", index: "dist/index.js" },
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  external: Object.keys(dependencies).filter((name) => !INCLUDED.includes(name)),
  // CommonJS packages require Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module";\nconst require = requireAt(import.meta.url);',
  },
  plugins: [ownModules],
});

const licences = INCLUDED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
writeFileSync(`${FOLDER}/LICENSES`, licences.join("\n\n"));
writeFileSync("dist/app/main.js", '#!/usr/bin/env node\nimport "../bundle/main.js";\n');
writeFileSync("dist/index.js", 'export * from "./bundle/index.js";\n');
