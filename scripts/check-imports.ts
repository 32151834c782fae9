// Checks that imports point towards the lower layers only, that no files or folders import one another in a cycle, and
// that the core leaves Node's own modules alone. Imports of types count too. The validations and benchmarks must take
// whatever is public from the public import.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

/** A file may import from its own layer and from those before it. */
const LAYERS = [
  "src/errors.ts",
  "src/tensor/",
  "src/kernel/",
  "src/spectral/",
  "src/parallel/",
  "domains/",
  "solvers/",
  "elliptic/",
  "physics/",
  "app/",
  "index.ts",
];
const MAY_USE_NODE = ["app/", "src/parallel/", "src/kernel/native"];
const SPECIFIER = /(?:^(?:import|export)\s[^;"]*?\bfrom\s*|^import\s*|\bimport\(\s*)"([^"]+)"/gm;

const layerOf = (path: string): number => LAYERS.findIndex((layer) => path.startsWith(layer));
const specifiersIn = (source: string): string[] => [...source.matchAll(SPECIFIER)].map(([, specifier]) => specifier);

const targetsOf = (path: string, source: string): string[] =>
  specifiersIn(source)
    .filter((specifier) => specifier.startsWith("."))
    .map((specifier) => posix.join(posix.dirname(path), specifier));

export function importFaults(path: string, source: string): string[] {
  if (layerOf(path) < 0) return [`${path} is in no layer`];
  const builtins = MAY_USE_NODE.some((start) => path.startsWith(start)) ? [] : specifiersIn(source).filter(isBuiltin);
  const above = targetsOf(path, source).filter((target) => layerOf(target) < 0 || layerOf(target) > layerOf(path));
  return [
    ...builtins.map((specifier) => `${path} imports Node's ${specifier}`),
    ...above.map((target) => `${path} imports ${target}, which is not in its layer or a lower one`),
  ];
}

const NAMED = /^(?:import|export)\s+(?:type\s+)?\{([^}]*)\}\s*from\s*"(\.[^"]+)"/gm;

/** Each name that a file takes from another, as "name from path". */
const namesTaken = (path: string, source: string): string[] =>
  [...source.matchAll(NAMED)].flatMap(([, names, specifier]) =>
    (names.match(/\w+(?=\s*(?:,|$))/g) ?? []).map(
      (name) => `${name} from ${posix.join(posix.dirname(path), specifier)}`,
    ),
  );

/** `index` is the text of index.ts. */
export function bypassFaults(path: string, source: string, index: string): string[] {
  // A class that is offered as a type alone cannot be made through the index.
  const offered = namesTaken("index.ts", index).filter((name) => !source.includes(`${name.split(" ")[0]}.of(`));
  return namesTaken(path, source)
    .filter((taken) => offered.includes(taken))
    .map((taken) => `${path} imports ${taken}, which index.ts offers`);
}

/** For each file or folder, those beside it that it imports from, each with one import that shows it. */
type Graph = Map<string, Map<string, string>>;

/** An import joins the two entries, files or folders, in which its ends lie within their common folder. */
function siblingGraph(sources: Readonly<Record<string, string>>): Graph {
  const graph: Graph = new Map();
  for (const [path, source] of Object.entries(sources)) {
    for (const target of targetsOf(path, source)) {
      const ends = [path, target].map((each) => each.split("/"));
      const depth = ends[0].findIndex((name, n) => name !== ends[1][n]);
      const [from, to] = ends.map((names) => names.slice(0, depth + 1).join("/"));
      graph.set(from, (graph.get(from) ?? new Map()).set(to, `${path} imports ${target}`));
    }
  }
  return graph;
}

/** `sources` has the text of each file, by its path. A depth-first search reports each edge that closes a cycle. */
export function cycleFaults(sources: Readonly<Record<string, string>>): string[] {
  const graph = siblingGraph(sources);
  const finished = new Set<string>();
  const faults: string[] = [];
  const visit = (trail: readonly string[], entry: string): void => {
    if (trail.includes(entry)) {
      const cycle = [...trail.slice(trail.indexOf(entry)), entry];
      const imports = cycle.slice(1).map((to, n) => graph.get(cycle[n])?.get(to));
      faults.push(`a cycle: ${imports.join("; ")}`);
    } else if (!finished.has(entry)) {
      for (const next of graph.get(entry)?.keys() ?? []) visit([...trail, entry], next);
      finished.add(entry);
    }
  };
  for (const entry of graph.keys()) visit([], entry);
  return faults;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const roots: string[] = JSON.parse(readFileSync("tsconfig.json", "utf8")).include;
  const inside = (root: string): string[] => readdirSync(root, { recursive: true, encoding: "utf8" });
  const paths = roots
    .filter(existsSync)
    .flatMap((root) => (root.endsWith(".ts") ? [root] : inside(root).map((name) => `${root}/${name}`)))
    .filter((path) => path.endsWith(".ts"));
  const sources = Object.fromEntries(paths.map((path) => [path.replaceAll("\\", "/"), readFileSync(path, "utf8")]));
  const faults = [
    ...Object.entries(sources).flatMap(([path, source]) => importFaults(path, source)),
    ...cycleFaults(sources),
    ...["validation", "bench"]
      .flatMap((root) => inside(root).map((name) => `${root}/${name}`.replaceAll("\\", "/")))
      .filter((path) => path.endsWith(".ts"))
      .flatMap((path) => bypassFaults(path, readFileSync(path, "utf8"), sources["index.ts"])),
  ];
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length ? 1 : 0;
}
