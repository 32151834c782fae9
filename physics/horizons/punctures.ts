// Follows moving punctures. Each is carried by the shift, dx^i/dt = −β^i (Campanelli et al., gr-qc/0511048).
import type { Point } from "../../domains/domain.ts";
import { plus, scaled } from "../../domains/vectors.ts";

/** Where the punctures are after a step, and how fast they move. */
export interface PunctureTrack {
  readonly time: number;
  readonly positions: readonly Point[];
  readonly velocities: readonly Point[];
}

/** β^i at a point; undefined outside the domain. */
export type ShiftAt = (point: Point) => Point | undefined;

const LOST: Point = [Number.NaN, Number.NaN, Number.NaN];

const velocitiesAt = (shiftAt: ShiftAt, points: readonly Point[]): Point[] =>
  points.map((point) => scaled(-1, (point.every(Number.isFinite) && shiftAt(point)) || LOST));

export const startTrack = (time: number, positions: readonly Point[], shiftAt: ShiftAt): PunctureTrack => ({
  time,
  positions,
  velocities: velocitiesAt(shiftAt, positions),
});

/** For a time within the next step. */
export const positionsAt = ({ time, positions, velocities }: PunctureTrack, later: number): Point[] =>
  positions.map((position, k) => plus(position, scaled(later - time, velocities[k])));

/** A step of Heun's method, with the shift at its end. A puncture that leaves the domain has NaN for its position. */
export function advanceTrack(track: PunctureTrack, time: number, shiftAt: ShiftAt): PunctureTrack {
  const predicted = velocitiesAt(shiftAt, positionsAt(track, time));
  const velocities = predicted.map((velocity, k) => scaled(0.5, plus(velocity, track.velocities[k])));
  return startTrack(time, positionsAt({ ...track, velocities }, time), shiftAt);
}
