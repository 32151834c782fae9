// Index notation: equations written as in print, checked and turned into tensors of expressions.
import {
  type Assignment,
  assign,
  checkRepeats,
  contracted,
  type Fail,
  permutations,
  placeOf,
  product,
  type Term,
} from "./contraction.ts";
import { partial } from "./differentiate.ts";
import { add, constant, type Expr, mul, pow, type Scalar } from "./expression.ts";
import { clearlyDiffer } from "./identity.ts";
import { componentName, indexValues, isSpacetimeLetter, parseIndices } from "./indices.ts";
import { type Index, NotationError, Parser, type Statement, type Syntax } from "./notation-parser.ts";
import { scalar, Tensor } from "./tensor.ts";

/** Values by name. A list gives one name several forms, such as g_ab and g^ab. */
export type Bindings = Readonly<Record<string, Scalar | Tensor | readonly Tensor[]>>;

const variance = (slots: readonly { up: boolean }[]): string => slots.map((slot) => (slot.up ? "^" : "_")).join("");
const spell = (indices: readonly Pick<Index, "letter" | "up">[]): string =>
  indices.map(({ letter, up }, k) => (indices[k - 1]?.up === up ? "" : up ? "^" : "_") + letter).join("");
const spellForm = (name: string, { indices }: Tensor): string =>
  name + spell(indices.slots.map(({ up, spacetime }, k) => ({ up, letter: (spacetime ? "abcdefgh" : "ijklmnpq")[k] })));
const signature = (indices: readonly Pick<Index, "letter" | "up">[]): string =>
  spell(indices.toSorted((a, b) => (a.letter < b.letter ? -1 : 1))) || "none";

/** The letter t stands for the time component, and is never summed. */
const running = (indices: readonly Index[]): Index[] => indices.filter((index) => index.letter !== "t");
const valuesOf = (indices: readonly Index[], assignment: Assignment): number[] =>
  indices.map(({ letter }) => (letter === "t" ? 0 : assignment[placeOf(letter)]));

/** Named tensors, and the equations that define more of them. docs/reference/notation.md gives the grammar. */
export class Scope {
  private readonly symbols = new Map<string, Tensor[]>();

  constructor(bindings: Bindings = {}) {
    this.bind(bindings);
  }

  /** A copy with more names; a new form replaces an old one of the same name and variance. */
  with(bindings: Bindings): Scope {
    const copy = new Scope();
    for (const [name, forms] of this.symbols) copy.symbols.set(name, forms);
    copy.bind(bindings);
    return copy;
  }

  /** A copy with the definitions in `source`, one after another: `Γ_a(bc) = ½ (∂_b g_ac + ∂_c g_ab − ∂_a g_bc)`. */
  define(source: string): Scope {
    const copy = this.with({});
    for (const statement of this.parser(source).statements()) {
      copy.bind({ [statement.name]: copy.build(statement, source) });
    }
    return copy;
  }

  /** A named tensor (`Γ_abc`), or a new one from a definition with no name (`_(ab) = t_(a C_b)`). */
  tensor(source: string): Tensor {
    const parser = this.parser(source);
    const fail = failure(source);
    if (source.includes("=")) {
      const [statement, extra] = parser.statements();
      return extra ? fail("expected one definition", extra.at) : this.build(statement, source);
    }
    const syntax = parser.expression();
    const [only, other] = syntax.kind === "product" && !syntax.brackets.length ? syntax.factors : [];
    const { free, at } = this.term(syntax, fail);
    if (!free.length) return scalar(at([]));
    if (only?.kind !== "symbol" || other || free.length !== only.indices.length) {
      return fail(`say in which order the indices go: ${spell(free)} = …`, syntax.at);
    }
    const slots = free.map(({ letter, up }) => ({ up, spacetime: isSpacetimeLetter(letter) }));
    const symmetries = (this.lookUp(only.name, free)?.indices.symmetries ?? []).filter(({ first, last }) =>
      slots.slice(first, last + 1).every((slot) => slot.spacetime === slots[first].spacetime),
    );
    const letters = free.map((index) => index.letter);
    return new Tensor({ slots, symmetries }, (...index) => at(assign(letters, index)));
  }

  /** The value of an expression with no free index. */
  scalar(source: string): Expr {
    return this.scalarOf(this.parser(source).expression(), failure(source));
  }

  private parser(source: string): Parser {
    return new Parser(source, (name) => this.symbols.has(name));
  }

  private bind(bindings: Bindings): void {
    for (const [name, value] of Object.entries(bindings)) {
      const forms: Tensor[] = Array.isArray(value)
        ? value
        : [value instanceof Tensor ? value : scalar(value as Scalar)];
      const replaced = (old: Tensor): boolean =>
        forms.some((form) => variance(form.indices.slots) === variance(old.indices.slots));
      this.symbols.set(name, [...(this.symbols.get(name) ?? []).filter((old) => !replaced(old)), ...forms]);
    }
  }

  private lookUp(name: string, indices: readonly Index[]): Tensor | undefined {
    return this.symbols.get(name)?.find((form) => variance(form.indices.slots) === variance(indices));
  }

  private build({ name, declaration, value, at }: Statement, source: string): Tensor {
    const fail = failure(source);
    let indices: ReturnType<typeof parseIndices>;
    try {
      indices = parseIndices(declaration);
    } catch (error) {
      return fail((error as Error).message, at);
    }
    const term = this.term(value, fail);
    const left = signature(indices.letters.map((letter, k) => ({ letter, up: indices.slots[k].up })));
    if (left !== signature(term.free)) {
      fail(`the free indices are ${left} on the left and ${signature(term.free)} on the right`, value.at);
    }
    const component = (...index: number[]): Expr => term.at(assign(indices.letters, index));
    const tensor = new Tensor(indices, component);
    for (const index of indices.symmetries.length ? indexValues(indices.slots) : []) {
      if (clearlyDiffer(tensor.at(...index), component(...index))) {
        fail(`the right side lacks the symmetry of ${name}${declaration}, at ${componentName(name, index)}`, at);
      }
    }
    return tensor;
  }

  private scalarOf(syntax: Syntax, fail: Fail): Expr {
    const { free, at } = this.term(syntax, fail);
    return free.length ? fail(`a scalar is needed here, but the index ${free[0].letter} is free`, free[0].at) : at([]);
  }

  /** `renamed` holds the letters that a bracket's permutation puts in place of those written. */
  private term(syntax: Syntax, fail: Fail, renamed?: ReadonlyMap<Index, Index>): Term {
    const fixed = (value: Expr): Term => ({ free: [], at: () => value });
    const rename = (indices: Index[]): Index[] => indices.map((index) => renamed?.get(index) ?? index);
    switch (syntax.kind) {
      case "number":
        return fixed(constant(syntax.value));
      case "call":
        return fixed(syntax.apply(...syntax.args.map((each) => this.scalarOf(each, fail))));
      case "power":
        return fixed(pow(this.scalarOf(syntax.base, fail), this.scalarOf(syntax.exponent, fail)));
      case "symbol": {
        const indices = rename(syntax.indices);
        const component = this.components(syntax.name, indices, syntax.at, fail);
        checkRepeats(running(indices), fail);
        return contracted(running(indices), (assignment) => component(valuesOf(indices, assignment)));
      }
      case "derivative": {
        const [indices, of] = [rename(syntax.indices), this.term(syntax.of, fail, renamed)];
        const all = [...running(indices), ...of.free];
        checkRepeats(all, fail);
        return contracted(all, (assignment) => valuesOf(indices, assignment).reduce(partial, of.at(assignment)));
      }
      case "sum": {
        const terms = syntax.terms.map((term) => this.term(term, fail));
        terms.forEach(({ free }, k) => {
          const [found, expected] = [signature(free), signature(terms[0].free)];
          if (found !== expected)
            fail(`this term's free indices are ${found}, the first's ${expected}`, syntax.terms[k].at);
        });
        return contracted(terms[0].free, (assignment) => add(...terms.map((term) => term.at(assignment))));
      }
      case "product":
        return this.averagedProduct(syntax, fail);
    }
  }

  private averagedProduct({ factors, brackets }: Syntax & { kind: "product" }, fail: Fail): Term {
    let orderings = [{ renamed: new Map<Index, Index>(), weight: 1 }];
    for (const { indices, sign, at } of brackets) {
      if (indices.length < 2) fail("a bracket needs two indices of one variance", at);
      const orders = permutations(indices);
      orderings = orderings.flatMap(({ renamed, weight }) =>
        orders.map(({ order, parity }) => ({
          renamed: new Map([...renamed, ...indices.map((index, k) => [index, order[k]] as const)]),
          weight: (weight * (sign < 0 ? parity : 1)) / orders.length,
        })),
      );
    }
    const productOf = (chosen: Syntax[], renamed?: ReadonlyMap<Index, Index>): Term => {
      const terms = chosen.map((factor) => this.term(factor, fail, renamed));
      checkRepeats(
        terms.flatMap((term) => term.free),
        fail,
      );
      return product(terms);
    };
    if (!brackets.length) return productOf(factors);
    // Scalars stay outside the average, so that its ½ merges with a written 2.
    const isScalar = (factor: Syntax): boolean =>
      factor.kind === "number" || factor.kind === "power" || (factor.kind === "symbol" && !factor.indices.length);
    const scale = mul(orderings[0].weight, ...factors.filter(isScalar).map((factor) => this.scalarOf(factor, fail)));
    const indexed = factors.filter((factor) => !isScalar(factor));
    const products = orderings.map(({ renamed }) => productOf(indexed, renamed));
    return contracted(products[0].free, (assignment) =>
      mul(scale, add(...products.map((term, k) => mul(Math.sign(orderings[k].weight), term.at(assignment))))),
    );
  }

  private components(name: string, indices: readonly Index[], at: number, fail: Fail): (index: number[]) => Expr {
    const tensor = this.lookUp(name, indices);
    if (tensor) {
      indices.forEach(({ letter, at }, k) => {
        if (!tensor.indices.slots[k].spacetime && (letter === "t" || isSpacetimeLetter(letter))) {
          fail(`${spellForm(name, tensor)} has a spatial index here; use one of i to s`, at);
        }
      });
      return (index) => tensor.at(...index);
    }
    if (["δ", "delta"].includes(name) && indices.length === 2) return ([a, b]) => constant(a === b ? 1 : 0);
    if (["ε", "epsilon"].includes(name) && indices.length === 3) {
      return ([i, j, k]) => constant(i * j * k ? ((i - j) * (j - k) * (k - i)) / 2 : 0);
    }
    const forms = this.symbols.get(name)?.map((form) => spellForm(name, form));
    if (!forms) return fail(`${name} is not defined`, at);
    return fail(`${name}${spell(indices)} is not defined; there is ${forms.join(" and ")}`, at);
  }
}

function failure(source: string): Fail {
  return (problem, at) => {
    throw new NotationError(problem, source, at);
  };
}
