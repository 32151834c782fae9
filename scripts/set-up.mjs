// Installs the dependencies and builds dist, each only if it is out of date. Plain JavaScript: it runs on a fresh clone.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/**
 * Output goes to standard error, because `npm pack` prints its result on standard output.
 * @param {string} command
 */
function run(command) {
  try {
    execSync(command, { stdio: ["ignore", 2, 2] });
  } catch (error) {
    process.exit(/** @type {{ status?: number }} */ (error).status ?? 1);
  }
}

function isInstalled() {
  const { dependencies, devDependencies } = readJson("package.json");
  const locked = existsSync("package-lock.json") ? readJson("package-lock.json").packages : undefined;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && (!locked || readJson(manifest).version === locked[`node_modules/${name}`]?.version);
  });
}

function sourceDigest() {
  const hash = createHash("sha256");
  const recipe = ["package.json", "package-lock.json", "tsconfig.json", "scripts/bundle.mjs"];
  for (const root of [...recipe, ...readJson("tsconfig.json").include].filter(existsSync)) {
    const inside = statSync(root).isDirectory()
      ? readdirSync(root, { recursive: true, encoding: "utf8" }).sort()
      : [""];
    for (const path of inside.map((name) => join(root, name))) {
      if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
    }
  }
  return hash.digest("hex");
}

// `npm ci` runs this script again, as `prepare`; by then npm has installed what it was asked to.
const { npm_lifecycle_event: event, npm_command: command } = process.env;
const withinInstall = event === "prepare" && command !== "pack" && command !== "publish";
if (!withinInstall && !isInstalled()) run("npm ci --include=dev --no-audit --no-fund");

const [stamp, digest] = ["dist/.sources", sourceDigest()];
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
  rmSync("dist", { recursive: true, force: true });
  run("npx --no-install tsc");
  run("node scripts/bundle.mjs");
  writeFileSync(stamp, digest);
}
