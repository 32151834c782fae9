// What a long command shows while it works, and how it is stopped.

import { constants } from "node:os";
import { durationText } from "../formats/text.ts";
import type { Progress, RunOptions } from "../machine/options.ts";
import type { Flags } from "./command.ts";

async function progressBar(): Promise<{ show(progress: Progress): void; clear(): void }> {
  const { SingleBar, Presets } = (await import("cli-progress")).default;
  const format = "{bar} {percentage}%  t = {time}  {left}";
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, barsize: 30 }, Presets.shades_classic);
  let first: { clock: number; fraction: number } | undefined;
  return {
    show({ time, fraction }) {
      const clock = performance.now() / 1000;
      if (!first || fraction < first.fraction) first = { clock, fraction };
      const left = ((clock - first.clock) * (1 - fraction)) / (fraction - first.fraction);
      const payload = { time: time.toPrecision(4), left: Number.isFinite(left) ? `${durationText(left)} left` : "" };
      if (bar.isActive) bar.update(fraction, payload);
      else bar.start(1, fraction, payload);
    },
    clear: () => bar.stop(),
  };
}

/**
 * A closing terminal may send SIGHUP twice, and a limit on CPU time sends SIGXCPU once a second. SIGUSR1 is the one that
 * every mpiexec passes on and then waits for the ranks.
 */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1"] as const;

/**
 * Gives `work` the flags as options, with notices, a progress bar on a terminal, and a signal for those of the system.
 * Until the work first looks at its signal, these end the process at once, so that a long set-up can be stopped.
 * From then on the first of them asks the work to stop, and a second SIGINT or SIGTERM ends the process.
 */
export async function attended<T>(flags: Flags, work: (options: RunOptions) => Promise<T>): Promise<T> {
  const bar = !flags.quiet && process.stderr.isTTY ? await progressBar() : undefined;
  const controller = new AbortController();
  const stop = (name: NodeJS.Signals): void => {
    if (controller.signal.aborted) return;
    process.exitCode = 128 + constants.signals[name];
    for (const urgent of ["SIGINT", "SIGTERM"]) process.off(urgent, stop);
    controller.abort();
  };
  let listening = false;
  const onNotice = (line: string): void => {
    bar?.clear();
    if (!flags.quiet) console.error(line);
  };
  try {
    return await work({
      ...flags,
      onNotice,
      onProgress: bar?.show,
      get signal() {
        if (!listening) for (const name of SIGNALS) process.on(name, stop);
        listening = true;
        return controller.signal;
      },
    });
  } finally {
    bar?.clear();
    for (const name of SIGNALS) process.off(name, stop);
  }
}
