import { Problem } from '../../runtime/errors/problem.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import type { Snapshot } from '../../state/snapshot.js';
import type { TallyInfo } from '../../state/store.js';
import { SampleRewriter } from '../../state/visitors/sample-rewriter.js';
import { sampleBoard } from '../../state/visitors/sample.js';
import type { BoardScope } from './board-eraser.js';

/** Erases from the samples that the snapshot has. Later ones are of counts that stay. */
export async function eraseVisitors(
  snapshot: Snapshot,
  parent: string,
  { keywords, interval }: BoardScope,
): Promise<void> {
  const { tallies, state } = snapshot;
  const board = sampleBoard(parent);
  const samples = state.boards.find((each) => each.state.board === board);
  const list = (): Promise<TallyInfo[]> => Promise.resolve(samples?.tallies ?? []);
  let done = await new SampleRewriter({ ...tallies, list }, board, new WorkerPool(0)).erase(
    { keywords, ...interval },
    async (sample, rewrite) => (await snapshot.unlessDamaged(board, sample, rewrite)) ?? true,
  );
  // With its last sample the board goes too, since its name may hold a member's value.
  const total = samples?.state.total;
  if (done && total && (await tallies.list(board)).length === 0)
    done = await tallies.replace({ board, remove: [], add: [], erased: { total, error: 0, increments: [] } });
  if (!done)
    throw new Problem('busy', 'The store lost or changed visitors during the erasure. Run it again.');
}
