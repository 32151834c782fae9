// npm run validate -- NAME [PART…] runs validation/NAME.ts, which compares long runs with theory or with a paper.
import { readdirSync } from "node:fs";

const names = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".ts") && !["main.ts", "pages.ts", "support.ts"].includes(file))
  .map((file) => file.slice(0, -3));
const name = process.argv[2];

if (names.includes(name)) await import(`./${name}.ts`);
else {
  console.error(`Usage: npm run validate -- NAME [PART…], where NAME is one of: ${names.join(", ")}`);
  process.exitCode = 2;
}
