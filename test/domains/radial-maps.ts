// Prints the table of docs/guides/domains.md that compares the radial maps.
import { shells } from "../../domains/shells.ts";
import { gradientError } from "./support.ts";

const profiles = {
  "1/r": [(r) => 1 / r, (r) => -1 / r ** 2],
  "1/r²": [(r) => 1 / r ** 2, (r) => -2 / r ** 3],
  "sin(r/2)/r": [(r) => Math.sin(r / 2) / r, (r) => Math.cos(r / 2) / (2 * r) - Math.sin(r / 2) / r ** 2],
  "sin(r)/r": [(r) => Math.sin(r) / r, (r) => Math.cos(r) / r - Math.sin(r) / r ** 2],
};
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

printRow(["Radii, 15 points a layer", "Map", ...Object.keys(profiles)]);
printRow(new Array(6).fill("---"));
for (const radii of [
  [1.8, 4.8, 11.8],
  [1.8, 11.8],
]) {
  for (const radialMap of ["logarithmic", "linear"]) {
    const domain = shells({ radii, radialPoints: 15, lmax: 1, radialMap });
    const errors = Object.values(profiles).map(([f, slope]) => {
      const exact = [0, 1, 2].map(
        (i) =>
          (...x) =>
            (slope(Math.hypot(...x)) * x[i]) / Math.hypot(...x),
      );
      return gradientError(domain, (...x) => f(Math.hypot(...x)), exact).toExponential(0);
    });
    printRow([radii.join(", "), radialMap, ...errors]);
  }
}
