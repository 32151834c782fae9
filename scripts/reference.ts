// The JSON Schema and the reference part of docs/reference/input.md, both made from the input's zod schema.

import { z } from "zod";
import { CONSTANT_PATTERN, FORMULA_FUNCTIONS } from "../app/input/formula.ts";
import { SOLVED_KINDS } from "../app/kinds/initial-data/solved.ts";
import { LIMITS } from "../app/limits.ts";
import { inputSchema } from "../app/schema/schema.ts";
import { QUANTITY_DESCRIPTIONS } from "../physics/quantities/named-quantities.ts";

type Node = z.core.JSONSchema.JSONSchema;

const propertiesOf = (node: Node): [string, Node][] => Object.entries(node.properties ?? {}) as [string, Node][];
const kindOf = (node: Node): string => (node.properties?.kind as Node | undefined)?.const as string;
const membersOf = (node: Node): Node[] => node.anyOf?.flatMap(membersOf) ?? [node];
const kindsOf = (node: Node): Node[] => node.oneOf?.filter(kindOf) ?? [];

function tree(): Node {
  return z.toJSONSchema(inputSchema, {
    io: "input",
    target: "draft-7",
    override({ jsonSchema: node }) {
      const bare = kindsOf(node).filter((kind) => kind.required?.length === 1);
      if (bare.length && !node.oneOf?.at(-1)?.enum) node.oneOf?.push({ enum: bare.map(kindOf) });
      // JSON has no infinity. YAML's own .inf is a number, which the neighbouring schema accepts.
      if (node.const === Number.POSITIVE_INFINITY) Object.assign(node, { type: "string", const: ".inf" });
      if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
      if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
    },
  }) as Node;
}

/** A constant formula may stand for any number. Bounds apply to numbers alone, and the pattern to text alone. */
function orConstantFormula(_: string, node: Node | null): unknown {
  const isNumber = (node?.type === "number" || node?.type === "integer") && node.const === undefined;
  return isNumber ? { ...node, type: [node.type, "string"], pattern: CONSTANT_PATTERN.source } : node;
}

/** `lobatto solve` needs no `domain` and no `time`, so only data that cannot be solved for must have them. */
export function jsonSchemaText(): string {
  const solved = { type: "object", required: ["kind"], properties: { kind: { enum: SOLVED_KINDS } } };
  const schema = {
    title: "Lobatto input",
    ...tree(),
    required: ["initialData"],
    if: { properties: { initialData: solved } },
    else: { required: ["domain", "time"] },
  };
  return `${JSON.stringify(schema, orConstantFormula, 2)}\n`;
}

const code = (text: unknown): string => `\`${text}\``;

function rangeText({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Node): string {
  if (minimum !== undefined && maximum !== undefined) return ` from ${minimum} to ${maximum}`;
  const bounds = Object.entries({ "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum });
  return bounds.flatMap(([sign, bound]) => (bound === undefined ? [] : ` ${sign} ${bound}`)).join(" and");
}

function typeText(node: Node): string {
  if (node.title) return node.title;
  if (node.anyOf) {
    const [one, list] = node.anyOf.map(typeText);
    return list === `list of ${one}` ? `${one}; or a list` : node.anyOf.map(typeText).join(" or ");
  }
  if (node.oneOf) return kindsOf(node).map(kindOf).map(code).join(", ");
  if (node.enum) return node.enum.map(code).join(", ");
  if (node.const !== undefined) return code(node.const);
  if (Array.isArray(node.items)) return `${node.items.length} ${typeText(node.items[0] as Node)}s`;
  if (node.items) return `list of ${typeText(node.items as Node)}`;
  if (node.type === "object") return node.properties ? "keys" : "named values";
  return node.type === "string" ? "text" : `${node.type}${rangeText(node)}`;
}

function defaultText({ default: value }: Node): string {
  if (value === undefined || JSON.stringify(value) === "{}") return "";
  const plain = (value as { kind?: string }).kind ?? value;
  return code(typeof plain === "string" ? plain : JSON.stringify(plain).replaceAll(",", ", "));
}

const cell = (text = ""): string => text.replaceAll("|", "\\|");

/** Rows for the keys of `node` and for the keys within those. */
function rows(node: Node, prefix: string, skipped: (key: string) => boolean): string[] {
  return propertiesOf(node).flatMap(([key, value]) => {
    if ((key === "kind" && kindOf(node)) || skipped(key)) return [];
    const fallback = node.required?.includes(key) ? "required" : defaultText(value);
    const row = `| ${code(prefix + key)} | ${typeText(value)} | ${fallback} | ${cell(value.description)} |`;
    const within = membersOf(value).flatMap((member) => {
      const { items } = member;
      if (items && !Array.isArray(items)) return rows(items as Node, `${prefix}${key}[].`, () => false);
      return [member, ...kindsOf(member)].flatMap((inner) => [
        ...(kindOf(inner)
          ? [`| ${code(`${prefix}${key}.kind`)} | ${code(kindOf(inner))} | | ${cell(inner.description)} |`]
          : []),
        ...rows(inner, `${prefix}${key}.`, () => false),
      ]);
    });
    return [row, ...within];
  });
}

function table(lines: readonly string[]): string[] {
  return lines.length ? [["| Key | Value | Default | Meaning |", "|---|---|---|---|", ...lines].join("\n")] : [];
}

function kindBlocks(kinds: readonly Node[]): string[] {
  const text = (kind: Node, key: string): string | undefined => JSON.stringify(kind.properties?.[key]);
  const isCommon = (key: string): boolean =>
    kinds.length > 2 && kinds.every((kind) => text(kind, key) === text(kinds[0], key));
  const common = table(rows(kinds[0], "", (key) => !isCommon(key)));
  return [
    ...(common.length ? ["Every kind takes:", ...common] : []),
    ...kinds.flatMap((kind) => [
      `### ${code(kindOf(kind))}`,
      kind.description ?? "",
      ...table(rows(kind, "", isCommon)),
    ]),
  ];
}

function sectionBlocks(name: string, node: Node, required: boolean): string[] {
  const fallback = required ? " Required." : defaultText(node) && ` The default is ${defaultText(node)}.`;
  const opening = [`## ${code(name)}`, `${node.description}${fallback}`];
  if (node.oneOf) return [...opening, ...kindBlocks(kindsOf(node))];
  const keys = propertiesOf(node);
  if (!keys.every(([, value]) => value.oneOf)) return [...opening, ...table(rows(node, "", () => false))];
  // Keys that all choose among the same kinds, as the boundaries do, share one account of them.
  const choices = keys.map(
    ([key, value]) => `| ${code(key)} | a kind | ${defaultText(value)} | ${value.description} |`,
  );
  return [...opening, ...table(choices), ...kindBlocks(kindsOf(keys[0][1]))];
}

const MARK = "<!-- The rest of this page is written by `npm run reference`. -->";

/** `page` is docs/reference/input.md as it stands; its text above the mark is kept. */
export function referenceText(page: string): string {
  const root = tree();
  const sections = propertiesOf(root).filter(([name]) => name !== "$schema");
  const limits = {
    "File size": `${LIMITS.fileBytes / 1e6} MB`,
    Nesting: `${LIMITS.nesting} levels`,
    "One formula": `${LIMITS.formulaLength} characters, with any number of terms; brackets ${LIMITS.formulaNesting} deep; signs and powers ${LIMITS.formulaPowers} deep`,
    Layers: LIMITS.layers,
    Probes: LIMITS.probes,
    "Rows of one series": LIMITS.outputRows,
    "Steps of one run": LIMITS.steps.toExponential().replace("+", ""),
    Grid: `The ranges above, and the machine's memory; ${LIMITS.wasmBytes / 2 ** 30} GiB in WebAssembly`,
  };
  return `${[
    page.slice(0, page.indexOf(MARK)) + MARK,
    `The functions are ${FORMULA_FUNCTIONS.map(code).join(", ")}.`,
    ...sections.flatMap(([name, node]) => sectionBlocks(name, node, root.required?.includes(name) ?? false)),
    "## Limits",
    "An input beyond one of these is refused before its grid is allocated.",
    ["| What | At most |", "|---|---|", ...Object.entries(limits).map(([what, most]) => `| ${what} | ${most} |`)].join(
      "\n",
    ),
  ].join("\n\n")}\n`;
}

/** The same for docs/reference/quantities.md. Names with one description share a row. */
export function quantitiesText(page: string): string {
  const entries = Object.entries(QUANTITY_DESCRIPTIONS);
  const rows = [...new Set(entries.map(([, description]) => description))].map((description) => {
    const names = entries.filter(([, own]) => own === description).map(([name]) => code(name));
    return `| ${names.length > 3 ? `${names[0]} … ${names.at(-1)}` : names.join(", ")} | ${description} |`;
  });
  return `${page.slice(0, page.indexOf(MARK)) + MARK}\n\n${["| Name | Meaning |", "|---|---|", ...rows].join("\n")}\n`;
}
