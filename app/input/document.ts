// From the bytes of a YAML or JSON file to plain values, remembering the line of every key.
import { CST, type Document, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument, visit } from "yaml";
import { InputError } from "../../src/errors.ts";
import { LIMITS } from "../limits.ts";
import { entryFault, type Path } from "./spelling.ts";

export interface InputDocument {
  readonly value: unknown;
  /** The line of the key at `path`, or of the nearest section above it. */
  lineOf(path: Path): number | undefined;
}

/** UTF-8 or UTF-16, with or without a byte-order mark. Bytes of another code page do no harm in a comment. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  return new TextDecoder(littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8").decode(bytes);
}

const CAUSES: Record<string, string> = {
  TAB_AS_INDENT: "a tab is used to indent; YAML needs spaces",
  MULTIPLE_DOCS: "a second document starts here; an input is one document",
};

/** The parser recurses, so depth is measured on the tokens first. */
function tooDeepAt(text: string): number | undefined {
  let [offset, brackets, indicators] = [0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    const type = CST.tokenType(token);
    if (type === "flow-map-start" || type === "flow-seq-start") brackets++;
    else if (type === "flow-map-end" || type === "flow-seq-end") brackets--;
    else if (type === "seq-item-ind" || type === "explicit-key-ind") indicators++;
    else if (type === "newline") indicators = 0;
    if (brackets + indicators > LIMITS.nesting) return offset;
    if (type !== "scalar" && type !== "doc-mode" && type !== "flow-error-end") offset += token.length;
  }
  return undefined;
}

const rangeOf = (node: unknown): readonly number[] => (isNode(node) && node.range) || [0, 0];

/** Inside brackets YAML takes a decimal comma for a separator: `{ mass: 1,5 }`, `[0, 0, 0,5]`. */
function checkCollections(document: Document, text: string, refuse: (problem: string, at: number) => never): void {
  const source = (node: unknown): string => text.slice(rangeOf(node)[0], rangeOf(node)[1]);
  const touching = (a: unknown, b: unknown): boolean => rangeOf(b)[0] === rangeOf(a)[1] + 1;
  const checkComma = (a: unknown, b: unknown): void => {
    if (!touching(a, b) || !/^[+\-−]?\d+$/.test(source(a)) || !/^\d+([de][+\-−]?\d+)?$/i.test(source(b))) return;
    const [whole, part] = [source(a), source(b)];
    refuse(`${whole},${part} looks like a decimal comma; write ${whole}.${part}, or ${whole}, ${part}`, rangeOf(a)[0]);
  };
  visit(document, {
    Collection(_, node, above) {
      if (above.length > 2 * LIMITS.nesting) refuse(`nested more than ${LIMITS.nesting} deep`, rangeOf(node)[0]);
    },
    Seq(_, { items, flow }) {
      const spaced = flow && items.some((item, k) => k > 0 && !touching(items[k - 1], item));
      for (let k = 1; spaced && k < items.length; k++) checkComma(items[k - 1], items[k]);
    },
    Map(_, { items }) {
      const seen = new Set<string>();
      items.forEach(({ key, value }, k) => {
        if (!isScalar(key)) refuse("a key must be a name", rangeOf(key)[0]);
        // YAML reads `{ end:0.5 }` as one key with no value.
        const misspelt = value === null || /[[{]/.test(source(key)) ? entryFault(source(key)) : undefined;
        if (misspelt) refuse(misspelt, rangeOf(key)[0]);
        if (k > 0 && value === null) checkComma(items[k - 1].value, key);
        if (seen.has(String(key))) refuse(`duplicate key: ${source(key)} is given twice`, rangeOf(key)[0]);
        seen.add(String(key));
      });
    },
  });
}

/** A line that is no `key: value` runs on into the next, so the parser's complaint is a line or so late, and obscure. */
function checkEntries(text: string, until: number, refuse: (problem: string, at: number) => never): void {
  for (const { 0: line, index } of text.matchAll(/^.+$/gm)) {
    const fault = index <= until ? entryFault(line.replace(/^\s*- /, "")) : undefined;
    if (fault) refuse(fault, index);
  }
}

/** `label` names the text in messages. */
export function parseText(original: string, label: string): InputDocument {
  const text = original.replace(/\r\n?/g, "\n").replace(/[\u00a0\u202f]/g, " ");
  const refuse = (problem: string, at: number): never => {
    throw new InputError(`${label}, line ${text.slice(0, at).split("\n").length}: ${problem}`);
  };
  if (text.includes("\0")) throw new InputError(`${label} is not a text file in UTF-8 or UTF-16`);
  const tooDeep = tooDeepAt(text);
  if (tooDeep !== undefined) refuse(`nested more than ${LIMITS.nesting} deep`, tooDeep);

  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: false, merge: true });
  const fault = document.errors.find(({ code }) => code in CAUSES) ?? document.errors[0] ?? document.warnings[0];
  if (fault && !(fault.code in CAUSES)) checkEntries(text, fault.pos[1], refuse);
  if (fault) refuse(CAUSES[fault.code] ?? `not valid YAML or JSON: ${fault.message}`, fault.pos[0]);
  checkCollections(document, text, refuse);

  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw new InputError(`${label}: ${(error as Error).message}`);
  }
  return {
    value,
    lineOf(path) {
      let node: unknown = document.contents;
      let found: unknown;
      for (const key of path) {
        const pair = isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
        node = pair ? pair.value : isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
        found = pair?.key ?? node ?? found;
      }
      return found ? lineCounter.linePos(rangeOf(found)[0]).line : undefined;
    },
  };
}
