// The index structure of a tensor: variance, range and symmetries.

export interface Slot {
  readonly up: boolean;
  /** A spacetime index runs over 0…3, a spatial one over 1…3. */
  readonly spacetime: boolean;
}

/** Slots `first` to `last` may be permuted, with a change of sign for each exchange if `sign` is −1. */
export interface Symmetry {
  readonly first: number;
  readonly last: number;
  readonly sign: 1 | -1;
}

export interface Indices {
  readonly slots: readonly Slot[];
  readonly symmetries: readonly Symmetry[];
  /** Whether a reflection changes its sign once more than its indices would, as it does that of a magnetic field. */
  readonly pseudo?: boolean;
}

/** A value for each slot. */
export type IndexList = readonly number[];

/** The letters a to h are spacetime indices; the rest are spatial. */
export const isSpacetimeLetter = (letter: string): boolean => letter <= "h";

/** Reads a declaration such as `_i(ab)`, `^a_[ij]`, `pseudo ^i`, or the empty string for a scalar. */
export function parseIndices(text: string): Indices & { readonly letters: readonly string[] } {
  const pseudo = /^pseudo\b *(.*)$/.exec(text);
  if (pseudo) return { ...parseIndices(pseudo[1]), pseudo: true };
  if (!/^([_^]([a-su-z]|\([a-su-z]{2,}\)|\[[a-su-z]{2,}\])+)*$/.test(text)) {
    throw new Error(`"${text}" is not a list of indices like _i(ab) or ^a_[ij]`);
  }
  const slots: Slot[] = [];
  const symmetries: Symmetry[] = [];
  const letters: string[] = [];
  let [up, first] = [false, 0];
  for (const mark of text) {
    if (mark === "^" || mark === "_") up = mark === "^";
    else if (mark === "(" || mark === "[") first = slots.length;
    else if (mark === ")" || mark === "]") {
      if (slots.slice(first).some((slot) => slot.spacetime !== slots[first].spacetime)) {
        throw new Error(`"${text}" has a symmetry between a spatial and a spacetime index`);
      }
      symmetries.push({ first, last: slots.length - 1, sign: mark === ")" ? 1 : -1 });
    } else {
      if (letters.includes(mark)) throw new Error(`"${text}" repeats the index ${mark}`);
      letters.push(mark);
      slots.push({ up, spacetime: isSpacetimeLetter(mark) });
    }
  }
  return { slots, symmetries, letters };
}

const combinations = new Map<string, readonly IndexList[]>();

/** Every combination of index values, the last varying fastest. */
export function indexValues(slots: readonly Pick<Slot, "spacetime">[]): readonly IndexList[] {
  const key = slots.map((slot) => Number(slot.spacetime)).join("");
  const values =
    combinations.get(key) ??
    slots.reduce<IndexList[]>(
      (heads, slot) => heads.flatMap((head) => (slot.spacetime ? [0, 1, 2, 3] : [1, 2, 3]).map((a) => [...head, a])),
      [[]],
    );
  combinations.set(key, values);
  return values;
}

/** The independent component to which `index` is equal, up to `sign`; the sign is 0 if symmetry makes it vanish. */
export function canonical({ symmetries }: Indices, index: readonly number[]): { index: number[]; sign: number } {
  const sorted = [...index];
  let sign = 1;
  for (const symmetry of symmetries) {
    for (let end = symmetry.last; end > symmetry.first; end--) {
      for (let k = symmetry.first; k < end; k++) {
        if (sorted[k] === sorted[k + 1] && symmetry.sign < 0) sign = 0;
        if (sorted[k] <= sorted[k + 1]) continue;
        [sorted[k], sorted[k + 1]] = [sorted[k + 1], sorted[k]];
        sign *= symmetry.sign;
      }
    }
  }
  return { index: sorted, sign };
}

/** The index values of the independent components, in storage order. */
export function independentIndices(indices: Indices): IndexList[] {
  return indexValues(indices.slots).filter((index) => {
    const found = canonical(indices, index);
    return found.sign !== 0 && found.index.every((a, k) => a === index[k]);
  });
}

/** `g_tx` for the component [0, 1] of g. */
export const componentName = (name: string, index: readonly number[]): string =>
  index.length ? `${name}_${index.map((a) => "txyz"[a]).join("")}` : name;
