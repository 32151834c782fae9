/** Something that the user asked for cannot be done. `path` names the input key at fault, such as `domain.radii`. */
export class InputError extends Error {
  constructor(
    readonly problem: string,
    readonly path?: string,
  ) {
    super(path ? `${path}: ${problem}` : problem);
    this.name = "InputError";
  }
}

/** A run or solve that began with good input could not go on. */
export class RunError extends Error {
  override readonly name = "RunError";
}

/** A moving grid cannot go on, although the fields on it are sound. */
export class MotionError extends RunError {}
