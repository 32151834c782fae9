import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { chartOf } from "../../app/report/chart.ts";
import { plotSvg } from "../../app/report/plot.ts";
import { reportOf } from "../../app/report/report.ts";
import { ringdownFit } from "../../app/report/waves.ts";
import { converge, run, solve } from "../../index.ts";
import { lobatto, scratch } from "./support.ts";

const path = scratch();
const ENGINE = { threads: 1, backend: "wasm" };
const MARKUP = `<img src=x onerror="window.ran=1">&amp;{a|b}'`;
const CLOSING = "</script><script>window.ran=1</script><!--";

/** A field that stays at u = x, with markup wherever a user may choose a name. */
const MODULE = `
import { COORDINATES, characteristicsFromSpeeds, declareFields, Scope, Tensor } from "lobatto";
const name = ${JSON.stringify(MARKUP)};
const fields = declareFields({ [name]: "" });
const scope = new Scope({ u: fields[name] });
const rates = { [name]: scope.tensor("= 0 u") };
const characteristics = (normal) => characteristicsFromSpeeds({ fields, rates }, normal, { still: 0 });
const constraints = { [${JSON.stringify(CLOSING)}]: scope.scalar("u²"), other: scope.scalar("2 u²") };
export default () => ({ system: { fields, rates, characteristics, constraints }, exact: { [name]: new Tensor("", () => COORDINATES[1]) } });
`;

const WAVE = {
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi: "sin(sin(2*pi*(x - t)))", exact: true },
  domain: { kind: "box", points: [9, 1, 1], periodic: true },
  time: { end: 0.1, step: 0.002 },
  output: { checkpoint: false },
};

const read = (directory) => readFileSync(join(directory, "report.html"), "utf8");
const chartsOf = (html) => JSON.parse(/id="charts">(.*)<\/script>/.exec(html)[1]);
const titles = (directory) => chartsOf(read(directory)).map(({ title }) => title);

describe("plots", () => {
  const [x, y] = [{ label: "t" }, { label: "y" }];

  test("thin a long series, and keep its spikes and gaps", () => {
    const times = Array.from({ length: 200_000 }, (_, n) => n);
    const values = times.map((n) => ({ 12345: 7, 54321: -9, 99999: Number.NaN })[n] ?? Math.sin(n));
    const [{ data }] = chartOf({ title: "", x, y, curves: [{ label: "", x: times, y: values }] }, 500).option.series;
    expect(data.length).toBeLessThan(3000);
    expect(data).toEqual(
      expect.arrayContaining([
        [12345, 7],
        [54321, -9],
        [99999, null],
      ]),
    );
  });

  test("keep a small change on a large value", () => {
    const curves = [{ label: "", x: [0, 1], y: [1, 1 + 1e-11] }];
    expect(chartOf({ title: "", x, y, curves }, 500).option.series[0].data[1][1]).toBe(1 + 1e-11);
  });

  test("are drawn without a browser, with text as text", () => {
    const curves = [{ label: CLOSING, x: [0, 1], y: [1e-15, 1] }];
    const svg = plotSvg({ title: "a<b", x, y: { ...y, log: true }, curves });
    expect(svg).toMatch(/a&lt;b.*1e−12|1e−12.*a&lt;b/s);
    expect(svg).not.toContain("<script");
  });

  test("continue a ringdown from its window", () => {
    const times = Array.from({ length: 200 }, (_, n) => n / 2);
    const ringing = (t) => 3 * Math.exp(-0.089 * t) * Math.cos(0.374 * t + 1);
    const signal = { label: "", x: times, y: times.map((t) => (t < 20 || t > 60 ? 1 : ringing(t))) };
    const fit = ringdownFit(signal, [{ frequency: [0.374, -0.089], window: [20, 60] }]);
    expect([fit.x[0], fit.x.at(-1)]).toEqual([20, 99.5]);
    for (const [n, t] of fit.x.entries()) expect(fit.y[n]).toBeCloseTo(ringing(t), 12);
  });
});

describe("a report", () => {
  test("is what the command makes again from the folder", async () => {
    const [directory, input] = [path("run"), path("wave.json", JSON.stringify(WAVE))];
    expect(lobatto("run", input, "--out", directory, "--backend", "wasm", "--threads", "1").status).toBe(0);
    const first = read(directory);
    rmSync(join(directory, "report.html"));
    expect(lobatto("report", directory).status).toBe(0);
    expect(read(directory) === first).toBe(true);
    expect(first).toMatch(/class="warning">box along x.*Raise domain\.points/);

    writeFileSync(join(directory, "slice.json"), "{");
    expect(reportOf(directory)).toMatch(/a file is damaged/);
    expect(chartsOf(reportOf(directory))[0].title).toBe("Constraints and error");
    expect(() => reportOf(path("nothing"))).toThrow(/holds no run/);
  });

  test("follows a run that fails or is interrupted", async () => {
    const [failed, stopped, controller] = [path("failed"), path("stopped"), new AbortController()];
    const growing = ["system={kind: scalar-wave, gamma2: -500}", "initialData.Phi=[1, 1, 1]", "time.end=10"];
    await expect(run(WAVE, { ...ENGINE, out: failed, set: growing })).rejects.toThrow(/output so far is kept/);
    expect(read(failed)).toMatch(/status bad">failed<.*class="warning">At t = /s);
    expect(titles(failed)).toContain("Constraints and error");
    await run(WAVE, { ...ENGINE, out: stopped, signal: controller.signal, onProgress: () => controller.abort() });
    expect(read(stopped)).toContain('status bad">interrupted<');
  });

  test("that cannot be written does not fail the run", async () => {
    const [out, notices] = [path("blocked"), []];
    const onProgress = () => mkdirSync(join(out, "report.html", "in the way"), { recursive: true });
    const { summary } = await run(WAVE, { ...ENGINE, out, onProgress, onNotice: (line) => notices.push(line) });
    expect(summary.status).toBe("finished");
    expect(notices.at(-1)).toMatch(/^No report\.html was written/);
  });

  test("of a study draws the fitted rate through the errors", async () => {
    const { directory, study } = await converge(WAVE, { ...ENGINE, out: path("study"), levels: 3 });
    const [measured, fit] = chartsOf(read(directory))[0].option.series;
    const [[from, high], [to, low]] = [fit.data[0], fit.data.at(-1)];
    expect(Math.log(high / low) / (to - from)).toBeCloseTo(study.measures[0].fit.rate, 3);
    expect(Math.abs(Math.log(high / measured.data[0][1]))).toBeLessThan(1);
  });

  test("of a solve has its history, coefficients and slices", async () => {
    const input = { initialData: { kind: "brill-wave", amplitude: 0.1 }, solve: { tolerance: 1e-2 } };
    const { directory } = await solve(input, { ...ENGINE, out: path("solve") });
    expect(titles(directory).join()).toMatch(/^Newton history,.*Radial coefficients,.*The solution/);
  });
});

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

describe.skipIf(!executablePath && process.env.CI !== "true")("in Chromium (skipped unless it is on the PATH)", () => {
  const [faults, requests] = [[], []];
  let [browser, page] = [];

  beforeAll(async () => {
    if (!executablePath) throw new Error("CI must have chromium on its PATH");
    const input = {
      system: { kind: "module", path: path("<b>&'.mjs", MODULE), options: { formula: `x < 1 ${CLOSING}` } },
      initialData: "module",
      domain: { kind: "box", points: [4, 4, 1], elements: [2, 2, 1] },
      boundary: { outer: "analytic" },
      time: { end: 1, step: 0.5 },
      output: { checkpoint: false },
    };
    const { directory } = await run(input, { ...ENGINE, out: path(MARKUP) });
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await browser.newPage({ offline: true });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => requests.push(request.url().split(":")[0]));
    await page.goto(pathToFileURL(join(directory, "report.html")).href);
  });
  afterAll(() => browser?.close());

  test("draws every chart, offline and without a fault", async () => {
    expect(await page.locator("figure").count()).toBeGreaterThan(4);
    expect(await page.locator("figure:has(svg path)").count()).toBe(await page.locator("figure").count());
    expect(faults).toEqual([]);
    expect(requests.filter((scheme) => scheme !== "data")).toEqual(["file"]);
  });

  test("shows users' text as text, in tooltips too", async () => {
    expect(await page.locator("h1").textContent()).toContain(MARKUP);
    expect(await page.locator("pre").first().textContent()).toContain(CLOSING);
    expect(await page.locator("svg text").allTextContents()).toEqual(
      expect.arrayContaining([CLOSING, `${MARKUP} at t = 1`]),
    );
    await page.locator(".chart").nth(1).hover();
    await expect.poll(() => page.locator("svg text", { hasText: CLOSING }).count()).toBe(2);
    expect(await page.evaluate("[window.ran, document.querySelectorAll('img, b').length]")).toEqual([undefined, 0]);
  });

  test("paints a field that rises along x from blue to red", async () => {
    const [left, right] = await page.evaluate(`(async () => {
      const image = Object.assign(new Image(), { src: document.querySelector("svg image").href.baseVal });
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      return [0, image.width - 1].map((x) => [...context.getImageData(x, 100, 1, 1).data]);
    })()`);
    for (const [k, value] of [0x21, 0x66, 0xac, 255].entries()) expect(Math.abs(left[k] - value)).toBeLessThan(3);
    for (const [k, value] of [0xb2, 0x18, 0x2b, 255].entries()) expect(Math.abs(right[k] - value)).toBeLessThan(3);
  });

  test.each([
    [1, CLOSING],
    [2, MARKUP],
  ])("saves chart %i as an SVG file that stands alone", async (n, text) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("button").nth(n).click()]);
    expect(download.suggestedFilename()).toMatch(/^[\w ]+\.svg$/);
    const parse = (source) => {
      const { documentElement: root } = new DOMParser().parseFromString(source, "image/svg+xml");
      return { text: root.textContent, faults: root.querySelectorAll("parsererror, script, img").length };
    };
    const svg = readFileSync(await download.path(), "utf8");
    expect(await page.evaluate(parse, svg)).toEqual({ text: expect.stringContaining(text), faults: 0 });
    expect(svg.includes("data:image/png")).toBe(n === 2);
  });
});
