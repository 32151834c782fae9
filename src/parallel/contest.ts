// Chooses between two ways of doing the same work, by timing them as they run. Both must give the same bits.

/** Runs in one turn: whole steps of most steppers, whose stages differ in cost. */
const TURN = 12;
/** The way that is behind gets one turn in this many, since what is fastest changes as threads move between cores. */
const TURNS_PER_TRIAL = 16;
/** A way with this lead loses its place only after one more defeat than that, so a single disturbance changes nothing. */
const LONGEST_LEAD = 2;

/** A function that does the work, mostly in the way that has lately been the faster. */
export function fasterOf(
  favourite: () => void,
  rival: () => void,
  now: () => number = () => performance.now(),
): () => void {
  let [runs, lead, margin] = [0, LONGEST_LEAD, 0];
  return () => {
    const turnsLeft = TURNS_PER_TRIAL - Math.floor(runs++ / TURN);
    if (turnsLeft > 2) return favourite();
    const begun = now();
    (turnsLeft === 2 ? favourite : rival)();
    margin += (turnsLeft === 2 ? -1 : 1) * (now() - begun);
    if (runs < TURN * TURNS_PER_TRIAL) return;
    lead = Math.min(lead + Math.sign(margin), LONGEST_LEAD);
    if (lead < 0) [favourite, rival, lead] = [rival, favourite, 0];
    runs = margin = 0;
  };
}
