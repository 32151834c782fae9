// Brings input.schema.json and docs/reference/input.md up to date with the input's schema.
import { readFileSync, writeFileSync } from "node:fs";
import { jsonSchemaText, referenceText } from "./reference.ts";

writeFileSync("input.schema.json", jsonSchemaText());
writeFileSync("docs/reference/input.md", referenceText(readFileSync("docs/reference/input.md", "utf8")));
