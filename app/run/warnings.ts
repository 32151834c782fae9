// The warnings that a run has given so far. They go into its checkpoints and its summary.json.

export const warningLine = (warning: string): string => `WARNING      ${warning}`;

export class WarningLog {
  private readonly texts: Set<string>;

  /** `earlier` were shown when they arose, before a checkpoint or a change of grid. */
  constructor(
    private readonly notice: (line: string) => void,
    earlier: readonly string[] = [],
  ) {
    this.texts = new Set(earlier);
  }

  get all(): string[] {
    return [...this.texts];
  }

  /** Shows a warning at once and keeps it, unless it was given before. */
  add(warning: string): void {
    if (!this.texts.has(warning)) this.notice(warningLine(warning));
    this.texts.add(warning);
  }
}
