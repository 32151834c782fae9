// A user's system, from a module or a script: what it must return, and the checks of that.

import { statSync } from "node:fs";
import modules from "node:module";
import { extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { CommonConditions } from "../../../physics/formulation.ts";
import { commonConditions, NOT_EXACT } from "../../../physics/formulation.ts";
import type { SliceDescription } from "../../../physics/slice.ts";
import { completeSlice } from "../../../physics/slice.ts";
import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { checkCharacteristics } from "../../../solvers/systems/characteristic-check.ts";
import { lawConditions } from "../../../solvers/systems/conservation-law.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../../solvers/systems/system.ts";
import { InputError } from "../../../src/errors.ts";
import { componentNames, type Fields, flatten } from "../../../src/tensor/fields.ts";
import { variablesIn } from "../../../src/tensor/graph.ts";
import type { Scope } from "../../../src/tensor/notation.ts";
import { Tensor } from "../../../src/tensor/tensor.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import type { Model } from "../kind.ts";
import { spacetimeOf } from "./spacetime-of.ts";

/** What a module's default export returns, or a script gives. It needs `initialData` or `exact`. */
export interface OwnSystem<Name extends string = string> {
  readonly system: HyperbolicSystem<Name>;
  readonly initialData?: Fields<Name>;
  readonly exact?: Fields<Name>;
  /** By name, each a function of the boundary's `options`. */
  readonly conditions?: Readonly<Record<string, (options: never) => BoundaryCondition<Name>>> | CommonConditions<Name>;
  /** The geometry of a slice in the fields, for horizons, waves and the named quantities. */
  readonly slice?: SliceDescription;
  /** For index notation in the fields. Unless given, it holds the fields under their own names. */
  readonly scope?: Scope;
}

/** What the rest of the input tells a user's system. */
export interface SystemSetting {
  readonly start: number;
  readonly direction: 1 | -1;
  readonly lengthScale: number;
  /** That of the initial data. Reading it is refused if they describe none. */
  readonly spacetime: Spacetime;
}

export type SystemValue = OwnSystem | ((setting: SystemSetting) => OwnSystem | Promise<OwnSystem>);

let shared = false;

/** Expressions are compared by identity, so a module in any folder must get this very copy of the package. */
function sharePackage(): void {
  if (shared) return;
  shared = true;
  const entry = JSON.stringify(new URL(`../../../index${extname(import.meta.url)}`, import.meta.url));
  const hook = `export const resolve = (name, context, next) => next(name === "lobatto" ? ${entry} : name, context);`;
  modules.register?.(`data:text/javascript,${encodeURIComponent(hook)}`);
}

function checkFields(what: string, values: Fields | undefined, fields: Fields, mostDerivatives = -1): void {
  const known = flatten(fields).map(({ name }) => name);
  const missing = Object.keys(fields).find((name) => !(values?.[name] instanceof Tensor));
  if (missing) throw new Error(`${what} has no tensor for the field ${missing}`);
  for (const { name, derivative } of variablesIn(flatten(values as Fields, fields))) {
    if (mostDerivatives < 0) throw new Error(`${what} must depend on the coordinates alone, but contains ${name}`);
    if (!known.includes(name)) throw new Error(`${what} contains ${name}, which is not one of the fields`);
    if (derivative.length > mostDerivatives || derivative.includes(0)) {
      const allowed = mostDerivatives > 1 ? "first and second derivatives in space" : "first derivatives in space";
      const advice = mostDerivatives === 1 && !derivative.includes(0) ? ". For second ones, use secondOrderSystem" : "";
      throw new Error(`${what} may contain only ${allowed}, but has another of ${name}${advice}`);
    }
  }
}

function checked(made: OwnSystem | undefined): OwnSystem {
  const { fields, rates, characteristics, constraints } = made?.system ?? {};
  if (!made || !fields || !constraints || typeof characteristics !== "function") {
    throw new Error("it must return { system } with fields, rates, characteristics and constraints");
  }
  if (!made.initialData && !made.exact) throw new Error("it must return initialData or exact");
  const repeated = componentNames(fields).find((name, n, names) => names.indexOf(name) < n);
  if (repeated) throw new Error(`two of its fields have a component named ${repeated}`);
  const { fields: ofFields = {}, ...others } = made.system.dimensions ?? {};
  const unknown = Object.keys(ofFields).find((name) => !Object.hasOwn(fields, name));
  if (unknown) throw new Error(`dimensions.fields names ${unknown}, which is not one of the fields`);
  const [notPower] = Object.entries({ ...ofFields, ...others }).find(([, power]) => !Number.isFinite(power)) ?? [];
  if (notPower) throw new Error(`the dimension of ${notPower} must be a number, the power of length`);
  checkFields("rates", rates, fields, made.system.secondOrder ? 2 : 1);
  for (const key of ["initialData", "exact"] as const) if (made[key]) checkFields(key, made[key], fields);
  return made;
}

/** Whatever goes wrong in `make` is refused under the key `path`, with `label` before its message. */
export async function ownModel(
  make: (setting: SystemSetting) => Promise<OwnSystem>,
  data: InitialData,
  { domain, start, direction, lengthScale }: BuildContext,
  { path, label = "" }: { path: string; label?: string },
): Promise<Model> {
  let usesData = false;
  const setting: SystemSetting = {
    start,
    direction,
    lengthScale,
    get spacetime() {
      usesData = true;
      return data.spacetime ?? spacetimeOf(data, "that you gave");
    },
  };
  // Spreading the setting must not ask for a spacetime that is not there.
  Object.defineProperty(setting, "spacetime", { enumerable: data.spacetime !== undefined });
  try {
    const { system, exact, initialData = exact as Fields, conditions, slice, scope } = checked(await make(setting));
    if (Object.keys(data).length && !usesData) {
      const choices = "Make it a function that reads `spacetime` from its setting, or else";
      const remedy = label ? "initialData must be `module`" : "leave initialData out";
      throw new InputError(`would be ignored by this system. ${choices} ${remedy}`, "initialData");
    }
    const point = domain.elements[0].geometry().positions.map((values) => values[values.length >> 1]);
    if (!system.secondOrder && !system.law) checkCharacteristics(system, initialData, [start, ...point]);
    return {
      system,
      initialData,
      exact,
      conditions: {
        ...commonConditions(exact ?? NOT_EXACT),
        ...(system.law && lawConditions(system.law)),
        ...conditions,
      },
      slice: slice && completeSlice(slice),
      scope,
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const advice = code === "ERR_UNKNOWN_FILE_EXTENSION" ? ". Compile it to JavaScript first" : "";
    throw Object.assign(new InputError(`${label}${message ?? error}${advice}`, path), { cause: error });
  }
}

export function ownSystem(
  section: { path: string; options: object },
  data: InitialData,
  context: BuildContext,
): Promise<Model> {
  // The run folder's copy of the input must find the module too.
  section.path = resolve(context.directory, section.path);
  const { path, options } = section;
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`there is no file ${path}`, "system.path");
  sharePackage();
  const make = async (setting: SystemSetting): Promise<OwnSystem> => {
    const { default: exported } = await import(pathToFileURL(path).href);
    if (typeof exported !== "function") throw new Error("its default export must be a function");
    return exported(options, setting);
  };
  return ownModel(make, data, context, { path: "system.path", label: `${path}: ` });
}
