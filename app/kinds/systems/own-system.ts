// Loads a user's system from its module.

import { statSync } from "node:fs";
import modules from "node:module";
import { extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { commonConditions, NOT_EXACT } from "../../../physics/formulation.ts";
import { checkCharacteristics } from "../../../solvers/systems/characteristic-check.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../../solvers/systems/system.ts";
import { InputError } from "../../../src/errors.ts";
import { componentNames, type Fields, flatten } from "../../../src/tensor/fields.ts";
import { variablesIn } from "../../../src/tensor/graph.ts";
import { Tensor } from "../../../src/tensor/tensor.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import type { Model } from "../kind.ts";

/** What a module's default export returns. It needs `initialData` or `exact`. */
export interface OwnSystem<Name extends string = string> {
  readonly system: HyperbolicSystem<Name>;
  readonly initialData?: Fields<Name>;
  readonly exact?: Fields<Name>;
  /** By name, each a function of the boundary's `options`. */
  readonly conditions?: Readonly<Record<string, (options: never) => BoundaryCondition<Name>>>;
}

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
      throw new Error(`${what} may contain only first derivatives in space, but has another of ${name}`);
    }
  }
}

function checked(made: OwnSystem | undefined): OwnSystem {
  const { fields, rates, characteristics, constraints } = made?.system ?? {};
  if (!made || !fields || !constraints || typeof characteristics !== "function") {
    throw new Error("its default export must return { system } with fields, rates, characteristics and constraints");
  }
  if (!made.initialData && !made.exact) throw new Error("its default export must return initialData or exact");
  const repeated = componentNames(fields).find((name, n, names) => names.indexOf(name) < n);
  if (repeated) throw new Error(`two of its fields have a component named ${repeated}`);
  const { fields: ofFields = {}, ...others } = made.system.dimensions ?? {};
  const unknown = Object.keys(ofFields).find((name) => !Object.hasOwn(fields, name));
  if (unknown) throw new Error(`dimensions.fields names ${unknown}, which is not one of the fields`);
  const [notPower] = Object.entries({ ...ofFields, ...others }).find(([, power]) => !Number.isFinite(power)) ?? [];
  if (notPower) throw new Error(`the dimension of ${notPower} must be a number, the power of length`);
  checkFields("rates", rates, fields, 1);
  for (const key of ["initialData", "exact"] as const) if (made[key]) checkFields(key, made[key], fields);
  return made;
}

export async function ownSystem(
  section: { path: string; options: object },
  data: InitialData,
  { directory, domain, start, direction }: BuildContext,
): Promise<Model> {
  if (Object.keys(data).length) throw new InputError("must be `module` for a system from a module", "initialData");
  // The run folder's copy of the input must find the module too.
  section.path = resolve(directory, section.path);
  const { path, options } = section;
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`there is no file ${path}`, "system.path");
  sharePackage();
  try {
    const { default: make } = await import(pathToFileURL(path).href);
    if (typeof make !== "function") throw new Error("its default export must be a function");
    const {
      system,
      exact,
      initialData = exact as Fields,
      conditions,
    } = checked(await make(options, { start, direction }));
    const point = domain.elements[0].geometry().positions.map((values) => values[values.length >> 1]);
    checkCharacteristics(system, initialData, [start, ...point]);
    return { system, initialData, exact, conditions: { ...commonConditions(exact ?? NOT_EXACT), ...conditions } };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const advice = code === "ERR_UNKNOWN_FILE_EXTENSION" ? ". Compile it to JavaScript first" : "";
    throw new InputError(`${path}: ${message ?? error}${advice}`, "system.path");
  }
}
