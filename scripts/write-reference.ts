// Brings input.schema.json, and the reference pages on the input and the quantities, up to date.

import { readFileSync, writeFileSync } from "node:fs";
import { jsonSchemaText, quantitiesText, referenceText } from "./reference.ts";

writeFileSync("input.schema.json", jsonSchemaText());
writeFileSync("docs/reference/input.md", referenceText(readFileSync("docs/reference/input.md", "utf8")));
writeFileSync("docs/reference/quantities.md", quantitiesText(readFileSync("docs/reference/quantities.md", "utf8")));
