// The exact solution of a relativistic shock tube whose two sides are at rest, with the higher pressure on the left: a
// rarefaction, a contact and a shock (Martí and Müller, J. Fluid Mech. 258, 317).

import type { Expr, Scalar } from "../../index.ts";
import { add, div, ifNegative, log, mul, neg, root, Scope, sqrt, sub } from "../../index.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { constant } from "../../src/tensor/expression.ts";

export interface Side {
  readonly rho: number;
  readonly pressure: number;
}

export interface Tube {
  readonly adiabaticIndex: number;
  readonly left: Side;
  readonly right: Side;
}

const atanh = (x: Scalar): Expr => mul(0.5, log(div(add(1, x), sub(1, x))));

/** The pressure and velocity at the contact, and the whole state as a function of x/t, which is `ξ`. */
export function shockTube({ adiabaticIndex: Γ, left, right }: Tube, ξ: Expr) {
  const constants = new Scope({ Γ, ρL: left.rho, pL: left.pressure, ρR: right.rho, pR: right.pressure });
  const soundOf = (heat: Scalar): Expr => sqrt(div(mul(Γ, heat), add(1, mul(Γ / (Γ - 1), heat))));
  const invariant = (sound: Scalar): Expr => mul(2 / Math.sqrt(Γ - 1), atanh(div(sound, Math.sqrt(Γ - 1))));
  const leftSound = soundOf(left.pressure / left.rho);
  const inFan = (sound: Expr): Scope =>
    constants.with({ c: sound, rapidity: sub(invariant(leftSound), invariant(sound)) }).define(`
      heat = c² (Γ − 1) / (Γ (Γ − 1 − c²))
      ρ = ρL (heat ρL / pL)**(1 / (Γ − 1))
      p = ρ heat
      v = tanh(rapidity)
    `);
  const soundAt = (p: Expr): Expr => soundOf(constants.with({ p }).scalar("p / (ρL (p / pL)**(1 / Γ))"));
  // Taub's adiabat is a quadratic equation for the enthalpy behind the shock.
  const shocked = (p: Expr): Scope =>
    constants.with({ p }).define(`
      hR = 1 + Γ pR / ((Γ − 1) ρR)
      a = (Γ − 1) (p − pR) / (Γ p)
      h = (sqrt(a² + 4 (1 − a) (hR² + hR (p − pR) / ρR)) − a) / (2 (1 − a))
      ρ = Γ p / ((Γ − 1) (h − 1))
      e = ρ h − p
      eR = ρR hR − pR
      v = sqrt((p − pR) (e − eR) / ((eR + p) (e + pR)))
      front = ρ v / (ρ − ρR sqrt(1 − v²))
    `);
  const mismatch = (p: Expr): Expr => sub(shocked(p).scalar("v"), inFan(soundAt(p)).scalar("v"));
  const [pressure] = evaluateAt([root(mismatch, { lower: right.pressure, upper: left.pressure })], [0, 0, 0, 0]);
  const behind = shocked(constant(pressure));
  const tailSound = soundAt(constant(pressure));
  const fanSound = root((c) => sub(add(atanh(ξ), atanh(c), invariant(c)), invariant(leftSound)), {
    lower: tailSound,
    upper: leftSound,
  });
  const tail = inFan(tailSound);
  const regions: [until: Expr, state: Scope][] = [
    [neg(leftSound), inFan(leftSound)],
    [tail.scalar("(v − c) / (1 − v c)"), inFan(fanSound)],
    [behind.scalar("v"), tail],
    [behind.scalar("front"), behind],
  ];
  const piecewise = (quantity: string, ahead: number): Expr =>
    regions.reduceRight(
      (beyond, [until, state]) => ifNegative(sub(ξ, until), state.scalar(quantity), beyond),
      constant(ahead),
    );
  return {
    contact: { pressure, velocity: behind.scalar("v").value },
    rho: piecewise("ρ", right.rho),
    pressure: piecewise("p", right.pressure),
    velocity: piecewise("v", 0),
  };
}
