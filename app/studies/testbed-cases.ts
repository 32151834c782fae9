// The standard testbeds (Babiuc et al., arXiv:0709.3559, appendix A), and each formulation's gauge for them.

export interface Testbed {
  readonly title: string;
  readonly initialData: { readonly kind: string } & Record<string, unknown>;
  /** The axis along which the fields vary. */
  readonly axis: 0 | 2;
  /** Whether the exact solution has a shift. */
  readonly shifted?: boolean;
  readonly backwards?: boolean;
}

export const TESTBEDS: Readonly<Record<string, Testbed>> = {
  noise: { title: "Robust stability", initialData: { kind: "minkowski", noise: { amplitude: 1e-10 } }, axis: 0 },
  "linear-wave": { title: "Linear wave", initialData: { kind: "linear-wave", amplitude: 1e-8 }, axis: 0 },
  "gauge-wave": { title: "Gauge wave", initialData: { kind: "gauge-wave", amplitude: 0.1 }, axis: 0 },
  "shifted-gauge-wave": {
    title: "Shifted gauge wave",
    initialData: { kind: "shifted-gauge-wave", amplitude: 0.1 },
    axis: 0,
    shifted: true,
  },
  gowdy: {
    title: "Collapsing Gowdy universe",
    initialData: { kind: "gowdy", direction: "collapsing" },
    axis: 2,
    backwards: true,
  },
};

const harmonicGauge = (shiftIfAny: string) => (shifted: boolean) => ({
  lapse: "harmonic",
  shift: shifted ? shiftIfAny : "zero",
});

/** Every testbed is in harmonic coordinates. These options keep a formulation in them. */
export const FORMULATIONS: Readonly<Record<string, (shifted: boolean) => object>> = {
  "generalized-harmonic": () => ({ gauge: "harmonic" }),
  kst: () => ({}),
  z4: harmonicGauge("analytic"),
  z4c: harmonicGauge("harmonic"),
  bssn: harmonicGauge("harmonic"),
  ccz4: harmonicGauge("harmonic"),
  harmonic: () => ({}),
};
