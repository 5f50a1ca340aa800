import type { Shard, TallyInfo } from '../../state/store.js';
import type { Interval } from '../../state/tally/slicer.js';
import { Sample, SAMPLE_BOARD } from '../../state/visitors/sample.js';
import { TallyReplaced } from './tally-cache.js';

export interface LoadedSample {
  info: TallyInfo;
  sample: Sample;
}

/** Loads the samples that overlap an interval, oldest first, from one list of them. */
export type SampleReader = (interval: Interval) => Promise<LoadedSample[]>;

const IDLE_MS = 60_000;

/** Samples never change, so each is kept for as long as it is listed and in use. */
export class SampleCache {
  private readonly entries = new Map<string, { sample: Promise<Sample>; usedAt: number }>();

  async list(shards: Shard[]): Promise<SampleReader> {
    const lists = await Promise.all(shards.map(({ tallies }) => tallies.list(SAMPLE_BOARD)));
    const listed = lists
      .flatMap((infos, index) => infos.map((info) => ({ info, shard: shards[index] })))
      .sort((a, b) => a.info.from - b.info.from);
    const ids = new Set(listed.map(({ info }) => info.id));
    for (const [id, { usedAt }] of this.entries)
      if (!ids.has(id) || usedAt < performance.now() - IDLE_MS) this.entries.delete(id);

    return ({ from, to }) =>
      Promise.all(
        listed
          .filter(({ info }) => info.from < to && info.to > from)
          .map(async ({ info, shard }) => ({ info, sample: await this.load(shard, info.id) })),
      );
  }

  private load({ tallies }: Shard, id: string): Promise<Sample> {
    const sample =
      this.entries.get(id)?.sample ??
      tallies.piece(id, 0).then((bytes) => {
        if (!bytes) throw new TallyReplaced();
        return new Sample(bytes);
      });
    this.entries.set(id, { sample, usedAt: performance.now() });
    sample.catch(() => this.entries.delete(id));
    return sample;
  }
}
