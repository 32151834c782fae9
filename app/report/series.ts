// The sections on norms, probes and horizons.
import type { Chart } from "./chart.ts";
import { type Curve, MOST_CURVES } from "./chart.ts";
import { curvesOf, type Files, peak, plotted, type Section, sinceStart, strongest, timeAxis } from "./content.ts";

const TOTALS = ["constraints", "constraintsRelative", "error"];

export function normsSection(files: Files): Section | undefined {
  const norms = files.series("norms.csv");
  if (!norms) return undefined;
  const axes = { x: timeAxis(norms.time), y: { label: "L² norm", log: true } };
  const parts = Object.keys(norms).filter(
    (name) => name !== "time" && !TOTALS.includes(name) && !files.series("balance.csv")?.[name],
  );
  const title = norms.error ? "Constraints and error" : "Constraints";
  const exact = norms.error ? " The error is the distance from the exact solution." : "";
  return {
    title,
    text: `Norms are averaged over the proper volume. The relative one is over the norm of the fields' derivatives.${exact} Values that are exactly zero are not drawn.`,
    charts: [
      ...plotted({ title, ...axes, curves: curvesOf(norms, TOTALS) }),
      ...(parts.length > 1 ? plotted({ title: "Each constraint", ...axes, curves: curvesOf(norms, parts) }) : []),
    ],
  };
}

export function balanceSection(files: Files): Section | undefined {
  const balance = files.series("balance.csv");
  if (!balance) return undefined;
  const x = timeAxis(balance.time);
  const chartOf = (name: string): Chart[] => {
    if (name === "subcells")
      return plotted({
        title: "Elements that use subcells",
        x,
        y: { label: "fraction" },
        curves: curvesOf(balance, [name]),
      });
    const added = balance[`${name}Added`];
    if (!added) return plotted({ title: name, x, y: { label: "" }, curves: curvesOf(balance, [name]) });
    const curves = [
      { label: "change", x: balance.time, y: sinceStart(balance[name]) },
      { label: "added by the floors", x: balance.time, y: added },
    ];
    return plotted({
      title: `${name}, ${Number(balance[name][0].toPrecision(6))} at the start`,
      x,
      y: { label: "" },
      curves,
    });
  };
  return {
    title: "Balance",
    text: "A total changes by what crosses the boundaries, what its source gives, and what the floors add.",
    charts: Object.keys(balance)
      .filter((name) => name !== "time" && !name.endsWith("Added"))
      .flatMap(chartOf),
  };
}

export function probesSection(files: Files): Section | undefined {
  const probes = files.series("probes.csv");
  if (!probes) return undefined;
  const all = curvesOf(probes, Object.keys(probes).slice(1)).map((curve) => ({ ...curve, y: sinceStart(curve.y) }));
  const curves = strongest(all, 6);
  return {
    title: "Probes",
    text: all.length > curves.length ? `The ${curves.length} of ${all.length} columns that change most.` : undefined,
    charts: plotted({ title: "Probes", x: timeAxis(probes.time), y: { label: "change since the start" }, curves }),
  };
}

export function horizonsSection(files: Files): Section | undefined {
  const series = files.series("horizons.csv");
  if (!series) return undefined;
  const x = timeAxis(series.time);
  const named = (pattern: RegExp): Curve[] =>
    curvesOf(
      series,
      Object.keys(series).filter((name) => pattern.test(name)),
    );
  const masses = named(/\.mass$/);
  const spins = masses.map(({ label }) => {
    const [u, v, w] = [..."xyz"].map((i) => series[label.replace(/mass$/, `spin_${i}`)]);
    return { label: label.replace(/mass$/, "spin"), x: series.time, y: u.map((_, n) => Math.hypot(u[n], v[n], w[n])) };
  });
  const drifts = [...named(/[mM]ass$/), ...spins].map((curve) => ({ ...curve, y: sinceStart(curve.y).map(Math.abs) }));
  const components = named(/\.spin_/).filter(({ y }) => peak(y) > 1e-6);
  return {
    title: "Horizons",
    text: masses.some(({ y }) => peak(y))
      ? "Christodoulou mass and dimensionless spin. A gap is a time at which the horizon was not found."
      : "No horizon was found.",
    charts: [
      ...plotted({ title: "Horizon mass", x, y: { label: "mass" }, curves: masses }),
      ...plotted({
        title: "Horizon spin",
        x,
        y: { label: "χ" },
        curves: components.length > 1 ? [...spins, ...components] : spins,
      }),
      ...plotted({
        title: "Change since the horizon was first found",
        x,
        y: { label: "|change|", log: true },
        curves: drifts.slice(0, MOST_CURVES),
      }),
    ],
  };
}

export function controlSection(files: Files): Section | undefined {
  const control = files.series("control.csv");
  if (!control) return undefined;
  const x = timeAxis(control.time);
  const errors = curvesOf(control, ["centerError", "shapeError", "sizeError", "gap"]).map((curve) => ({
    ...curve,
    y: curve.y.map(Math.abs),
  }));
  return {
    title: "Control of the grid",
    text: "The errors are the distances by which the excision surface lags behind the horizon. They must stay below the gap between the two, and the outflow speed above zero.",
    charts: [
      ...plotted({ title: "Errors and gap", x, y: { label: "distance", log: true }, curves: errors }),
      ...plotted({ title: "Outflow speed", x, y: { label: "speed" }, curves: curvesOf(control, ["outflowSpeed"]) }),
      ...plotted({
        title: "Horizon radius and damping time",
        x,
        y: { label: "" },
        curves: curvesOf(control, ["horizonRadius", "dampingTime"]),
      }),
    ],
  };
}
