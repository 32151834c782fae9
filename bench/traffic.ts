// The bytes that ranks send across faces, counted from the real plan of the exchange, and a model of what they cost.
import { cubedSphere } from "../index.ts";
import { Exterior } from "../solvers/storage/exterior.ts";
import { Grid } from "../solvers/storage/grid.ts";
import { type Parcel, SINGLE_PROCESS } from "../src/parallel/communicator.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { Workspace } from "../src/parallel/workspace.ts";
import { table } from "../validation/support.ts";

const FIELDS = 50;
/** The model's assumptions, in seconds: for a point's right-hand side, for a message, and for a byte at 100 Gbit/s. */
const SECONDS = { point: 200e-9, message: 2e-6, byte: 8e-11 };

export default async function (): Promise<void> {
  const domain = cubedSphere({ radii: [1.8, 3, 5, 8, 13, 21, 34, 55, 89], points: 12, refinement: 1 });
  const rows = [];
  for (const size of [2, 8, 32, 96]) {
    let sent: readonly Parcel[] = [];
    const exchange = (sends: readonly Parcel[]) => {
      sent = sends;
      return SINGLE_PROCESS.exchange([], []);
    };
    const communicator = { ...SINGLE_PROCESS, rank: size / 2, size, exchange };
    const engine = await startEngine({ threads: 1, communicator });
    const grid = new Grid(new Workspace(engine), domain);
    await new Exterior(grid).update(grid.workspace.stride(FIELDS), undefined);
    const bytes = 8 * sent.reduce((total, { doubles }) => total + doubles, 0);
    const [working, waiting] = [grid.rows * SECONDS.point, sent.length * SECONDS.message + bytes * SECONDS.byte];
    rows.push([size, grid.local.length, sent.length, Math.round(bytes / 1000), working / (working + waiting)]);
    await engine.close();
  }
  table(["Ranks", "Elements each", "Messages a stage", "kB sent a stage", "Modelled efficiency"], rows);
}
