// Reads index notation into a syntax tree.
import type { Expr } from "./expression.ts";
import { argumentFault, NAMED_FUNCTIONS } from "./named-functions.ts";

/** A fault in index notation. The message shows the line, with a caret under the place. */
export class NotationError extends Error {
  constructor(problem: string, source: string, at: number) {
    const start = source.lastIndexOf("\n", at - 1) + 1;
    const line = source.slice(start).split("\n")[0];
    const indent = Math.min(line.length - line.trimStart().length, at - start);
    super(`${problem}\n  ${line.slice(indent)}\n  ${" ".repeat(at - start - indent)}^`);
    this.name = "NotationError";
  }
}

export interface Index {
  readonly letter: string;
  readonly up: boolean;
  readonly at: number;
}

/** Indices enclosed in (…) or […], over which a product is averaged. */
export interface Bracket {
  readonly sign: 1 | -1;
  readonly indices: Index[];
  readonly at: number;
}

export type Syntax = { readonly at: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "symbol"; readonly name: string; readonly indices: Index[] }
  | { readonly kind: "derivative"; readonly indices: Index[]; readonly of: Syntax }
  | { readonly kind: "call"; readonly apply: (...args: Expr[]) => Expr; readonly args: Syntax[] }
  | { readonly kind: "power"; readonly base: Syntax; readonly exponent: Syntax }
  | { readonly kind: "product"; readonly factors: Syntax[]; readonly brackets: Bracket[] }
  | { readonly kind: "sum"; readonly terms: Syntax[] }
);

export interface Statement {
  readonly name: string;
  /** The left side's indices as written, such as `_a(bc)`. */
  readonly declaration: string;
  readonly value: Syntax;
  readonly at: number;
}

const FRACTIONS: Record<string, number> = { "½": 1 / 2, "⅓": 1 / 3, "⅔": 2 / 3, "¼": 1 / 4, "¾": 3 / 4, "⅛": 1 / 8 };
/** These are functions in any scope. A symbol hides any other function of its name, so that `min (a + b)` is a product. */
const RESERVED = ["sqrt", "exp", "log", "sin", "cos", "atan", "abs"];
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const NAME = /[\p{L}∇][\p{L}\p{M}∇0-9′]*/uy;
const LEFT_SIDE = /([\p{L}∇][\p{L}\p{M}∇0-9′]*)?([_^][_^a-z()[\]]*)?[ \t]*=/uy;

/** The brackets of the product being read; the last is still open if `open` is set. */
interface Brackets {
  readonly all: Bracket[];
  open: boolean;
  paused: boolean;
}

export class Parser {
  private at = 0;
  private readonly defined = new Set<string>();

  constructor(
    private readonly source: string,
    private readonly isBound: (name: string) => boolean,
  ) {}

  /** Definitions `name_indices = expression`. An expression runs on until the next definition. */
  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.peek()) {
      const at = this.at;
      const left = this.match(LEFT_SIDE) ?? this.fail("expected a definition, such as A_ij = …");
      statements.push({ name: left[1] ?? "", declaration: left[2] ?? "", value: this.sum(), at });
      this.defined.add(left[1]);
    }
    return statements;
  }

  expression(): Syntax {
    const value = this.sum();
    return this.peek() ? this.fail(`unexpected "${this.peek()}"`) : value;
  }

  private fail(problem: string, at = this.at): never {
    throw new NotationError(problem, this.source, at);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** The next character after blanks and # comments. */
  private peek(): string {
    this.match(/(\s|#[^\n]*)*/y);
    return this.source[this.at] ?? "";
  }

  private take(characters: string): string {
    const next = this.peek();
    if (!next || !characters.includes(next)) return "";
    this.at++;
    return next;
  }

  private atDefinition(): boolean {
    LEFT_SIDE.lastIndex = this.at;
    return LEFT_SIDE.test(this.source);
  }

  private sum(): Syntax {
    const terms = [this.product(this.take("+-−"))];
    for (let sign = this.take("+-−"); sign; sign = this.take("+-−")) terms.push(this.product(sign));
    return terms.length > 1 ? { kind: "sum", terms, at: terms[0].at } : terms[0];
  }

  private product(sign: string): Syntax {
    this.peek();
    const at = this.at;
    const brackets: Brackets = { all: [], open: false, paused: false };
    const factors = [this.factor(brackets)];
    if (sign && sign !== "+") factors.push({ kind: "number", value: -1, at });
    while (this.peek() && !"+-−),".includes(this.peek()) && !this.atDefinition()) {
      const divides = this.take("*·/") === "/";
      const base = this.factor(brackets);
      factors.push(divides ? { kind: "power", base, exponent: { kind: "number", value: -1, at }, at: base.at } : base);
    }
    if (brackets.open) this.fail("this bracket of indices is not closed", brackets.all.at(-1)?.at);
    return { kind: "product", factors, brackets: brackets.all, at };
  }

  private factor(brackets: Brackets): Syntax {
    const base = this.primary(brackets);
    const at = base.at;
    const raised = this.match(/[⁰¹²³⁴⁵⁶⁷⁸⁹]+/y);
    if (raised) {
      const value = Number([...raised[0]].map((digit) => SUPERSCRIPTS.indexOf(digit)).join(""));
      return { kind: "power", base, exponent: { kind: "number", value, at }, at };
    }
    if (!this.match(/ *\*\*|\^(?=[-−\d])/y)) return base;
    const sign: Syntax = { kind: "number", value: this.take("-−") ? -1 : 1, at };
    const exponent: Syntax = { kind: "product", factors: [sign, this.primary(brackets)], brackets: [], at };
    return { kind: "power", base, exponent, at };
  }

  private primary(brackets: Brackets): Syntax {
    const next = this.peek();
    const at = this.at;
    if (this.take("(")) return this.parenthesised(at);
    if (this.take(Object.keys(FRACTIONS).join(""))) return { kind: "number", value: FRACTIONS[next], at };
    const number = this.match(/\d+(\.\d+)?(e[-+]?\d+)?/y);
    if (number) return { kind: "number", value: Number(number[0]), at };
    if (this.match(/∂|d(?=_)/y)) {
      const indices = this.indices(brackets);
      if (!indices.length || indices.some((index) => index.up)) this.fail("a derivative needs a lower index", at);
      return { kind: "derivative", indices, of: this.factor(brackets), at };
    }
    const name = this.match(NAME)?.[0] ?? this.fail(next ? `unexpected "${next}"` : "the expression ends too soon");
    const hidden = !RESERVED.includes(name) && (this.isBound(name) || this.defined.has(name));
    const apply = hidden ? undefined : NAMED_FUNCTIONS.get(name);
    if (apply && this.take("(")) return { kind: "call", apply, args: this.argumentsOf(name, at), at };
    return { kind: "symbol", name, indices: this.indices(brackets), at };
  }

  private argumentsOf(name: string, at: number): Syntax[] {
    const args = [this.sum()];
    while (this.take(",")) args.push(this.sum());
    if (!this.take(")")) this.fail("this parenthesis is not closed", at);
    const fault = argumentFault(name, args.length);
    return fault ? this.fail(fault, at) : args;
  }

  private parenthesised(at: number): Syntax {
    const value = this.sum();
    if (this.peek() === ",") this.fail('unexpected ","');
    return this.take(")") ? value : this.fail("this parenthesis is not closed", at);
  }

  private indices(brackets: Brackets): Index[] {
    const indices: Index[] = [];
    for (let mark = this.match(/[_^](?=[a-z([|])/y); mark; mark = this.match(/[_^](?=[a-z([|])/y)) {
      for (;;) {
        const at = this.at;
        const character = this.match(brackets.open ? /[a-z)\]|]/y : /[a-z([]/y)?.[0];
        const bracket = brackets.all.at(-1);
        if (!character) break;
        if (character === "|") brackets.paused = !brackets.paused;
        else if ("([".includes(character)) {
          brackets.all.push({ sign: character === "(" ? 1 : -1, indices: [], at });
          brackets.open = true;
        } else if (")]".includes(character)) {
          if ((character === ")") !== (bracket?.sign === 1)) this.fail("this closes a bracket of the other kind", at);
          brackets.open = false;
        } else {
          const index = { letter: character, up: mark[0] === "^", at };
          indices.push(index);
          // As in print, a bracket around lower indices passes over upper ones, and the reverse.
          const joins = brackets.open && !brackets.paused && (bracket?.indices[0]?.up ?? index.up) === index.up;
          if (joins) bracket?.indices.push(index);
        }
      }
    }
    return indices;
  }
}
