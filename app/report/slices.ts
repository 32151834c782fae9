// Coloured slices. The browser paints the patches into the picture, which a chart frames with axes and edges.
import type { Slice, SlicePatch } from "../formats/slice.ts";
import { axisOption, type Chart, frameOption } from "./chart.ts";
import { CHART_WIDTH, type Files, plotted, type Section } from "./content.ts";

type Range = readonly [number, number];

/** Evenly spaced colours, of van der Walt and Smith's viridis and of Brewer's red–blue scale. */
const SEQUENTIAL = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];
const DIVERGING = ["#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7", "#fddbc7", "#f4a582", "#d6604d", "#b2182b"];

const FRAME = { left: 62, top: 40, size: 370 };

function rangeOf(lists: readonly (readonly number[])[]): Range {
  const finite = lists.flat().filter(Number.isFinite);
  const [least, most] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
  return [least, most];
}

/** The outlines of the patches as one line, broken between them. */
function edges(patches: readonly SlicePatch[]): (number[] | null)[] {
  return patches.flatMap(({ shape: [rows, columns], closed, x, y }) => {
    const line = (first: number, step: number, count: number) => [
      ...Array.from({ length: count }, (_, n) => [x[first + n * step], y[first + n * step]]),
      null,
    ];
    const sides = closed ? [] : [...line(0, columns, rows), ...line(columns - 1, columns, rows)];
    return [...line(0, 1, columns), ...line((rows - 1) * columns, 1, columns), ...sides];
  });
}

/** The middle of the plane, out to where the field has all but settled. */
function activeWindow(patches: readonly SlicePatch[], quantity: number, whole: Range[]): Range[] {
  const middle = whole.map(([from, to]) => (from + to) / 2);
  const points = patches
    .flatMap(({ x, y, values }) =>
      values[quantity].map((value, p) => ({ value, distance: Math.hypot(x[p] - middle[0], y[p] - middle[1]) })),
    )
    .sort((a, b) => b.distance - a.distance);
  const [least, most] = rangeOf(patches.map(({ values }) => values[quantity]));
  const { distance } =
    points.find(({ value }) => Math.abs(value - points[0].value) > 0.15 * (most - least)) ?? points[0];
  const half = Math.min(1.3 * distance, points[0].distance) || points[0].distance;
  return middle.map((at) => [at - half, at + half]);
}

function picture(title: string, { axes, patches }: Slice["planes"][number], quantity: number, zoomed: boolean): Chart {
  const whole = [rangeOf(patches.map(({ x }) => x)), rangeOf(patches.map(({ y }) => y))];
  const window = zoomed ? activeWindow(patches, quantity, whole) : whole;
  const [least, most] = rangeOf(patches.map(({ values }) => values[quantity]));
  const signed = Math.min(-least, most) > 0.1 * Math.max(-least, most);
  const spread = least < most ? 0 : Math.abs(most) || 1;
  const range = signed ? [Math.min(least, -most), Math.max(-least, most)] : [least - spread, most + spread];
  const colours = signed ? DIVERGING : SEQUENTIAL;
  // True to scale, unless that would leave a sliver.
  const aspect = Math.min(4, Math.max(0.25, (window[1][1] - window[1][0]) / (window[0][1] - window[0][0])));
  const [width, height] = [Math.min(1, 1 / aspect), Math.min(1, aspect)].map((part) => Math.round(part * FRAME.size));
  const { left, top } = FRAME;
  const bar = { left: left + width + 16, top, width: 14, height };
  const axis = (label: string, [min, max]: readonly number[], gap: number) => ({
    ...axisOption({ label, min, max }, gap),
    axisLabel: { showMinLabel: false, showMaxLabel: false, hideOverlap: true },
    splitLine: { show: false },
  });
  const colorStops = colours.map((color, n) => ({ offset: n / (colours.length - 1), color }));
  const fill = { type: "linear", x: 0, y: 1, x2: 0, y2: 0, colorStops };
  const option = {
    ...frameOption(title, CHART_WIDTH),
    grid: [{ left, top, width, height }, bar].map((box) => ({ ...box, outerBoundsMode: "none" })),
    xAxis: [axis(axes[0], window[0], 26), { gridIndex: 1, show: false }],
    yAxis: [axis(axes[1], window[1], 42), { ...axis("", range, 0), gridIndex: 1, position: "right" }],
    graphic: [
      { id: "picture", type: "image", x: left, y: top, z: 1, silent: true, style: { width, height } },
      { type: "rect", x: bar.left, y: top, silent: true, shape: { width: bar.width, height }, style: { fill } },
    ],
    series: [
      {
        type: "line",
        symbol: "none",
        silent: true,
        lineStyle: { color: signed ? "#222" : "#fffb", width: 0.7 },
        data: edges(patches),
      },
    ],
  };
  const meshes = patches.map(({ shape, x, y, values }) => ({ shape, x, y, values: values[quantity] }));
  const painting = { width, height, window, range, colours, meshes };
  return { title, width: CHART_WIDTH, height: top + height + 48, option, painting };
}

/** `zoomed` leaves out the far field. A domain of one dimension gets a line plot. */
export function sliceCharts({ quantities, planes }: Slice, zoomed = false): Chart[] {
  return quantities.flatMap((title, quantity) =>
    planes.flatMap((plane) => {
      const { patches, axes } = plane;
      if (!patches.length) return [];
      if (!patches[0].shape.includes(1)) return [picture(title, plane, quantity, zoomed)];
      const curves = patches.map(({ element, x, values }) => ({
        label: patches.length > 8 ? "all elements" : element,
        x,
        y: values[quantity],
      }));
      return plotted({ title, x: { label: axes[0] }, y: { label: "" }, curves });
    }),
  );
}

export function sliceSection(files: Files): Section | undefined {
  const slice = files.json<Slice>("slice.json");
  const text = `${files.series("balance.csv") ? "The solution" : "The component that changed most,"} through the middle of the domain, with the elements' edges.`;
  return slice && { title: "Slices", text, charts: sliceCharts(slice) };
}
