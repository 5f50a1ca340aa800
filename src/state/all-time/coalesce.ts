import { compareWords } from '../../bytes/words.js';
import { Pacer } from '../../threads/pacer.js';
import { IncrementReader, PackWriter } from './increments.js';

/** Increments in rising order of keyword, as a batch makes them. The reader is at the first of those `left`. */
interface Run {
  reader: IncrementReader;
  left: number;
}

function compare(a: IncrementReader, b: IncrementReader): number {
  const aLength = a.end - a.start;
  const bLength = b.end - b.start;
  return compareWords(a.pack, a.start, b.pack, b.start, Math.min(aLength, bLength)) || aLength - bLength;
}

async function runsOf(packs: Uint8Array[], pacer: Pacer): Promise<Run[]> {
  const runs: Run[] = [];
  const [reader, before] = [new IncrementReader(packs), new IncrementReader(packs)];
  const step = (): boolean => {
    if (!reader.next()) return false;
    if (runs.length > 0 && compare(before, reader) < 0) runs[runs.length - 1].left++;
    else runs.push({ reader: new IncrementReader(packs).moveTo(reader), left: 1 });
    before.moveTo(reader);
    return true;
  };
  await pacer.repeat(step);
  return runs;
}

/** A tournament tree: node `n` names the run with the least keyword among nodes `2n` and `2n + 1`. */
class Tournament {
  private readonly winners: Int32Array;

  constructor(private readonly runs: Run[]) {
    this.winners = new Int32Array(2 * runs.length);
    for (let run = 0; run < runs.length; run++) this.winners[runs.length + run] = run;
    for (let node = runs.length - 1; node > 0; node--) this.play(node);
  }

  /** It has none `left` when all runs have ended. */
  get least(): Run {
    return this.runs[this.winners[1]];
  }

  /** Moves the least run on, and answers the count that it was at. */
  take(): number {
    const run = this.least;
    const { count } = run.reader;
    if (--run.left > 0) run.reader.next();
    for (let node = (this.runs.length + this.winners[1]) >> 1; node > 0; node >>= 1) this.play(node);
    return count;
  }

  private play(node: number): void {
    const { runs, winners } = this;
    const first = runs[winners[2 * node]];
    const second = runs[winners[2 * node + 1]];
    const firstWins = second.left === 0 || (first.left > 0 && compare(first.reader, second.reader) < 0);
    winners[node] = winners[firstWins ? 2 * node : 2 * node + 1];
  }
}

/**
 * Adds up packs of increments, so that each keyword is in one. It merges them where they lie: a table of all the
 * keywords, or copies for a thread, would each take several times their size.
 */
export async function coalesce(packs: Uint8Array[]): Promise<Uint8Array[]> {
  const pacer = new Pacer();
  const runs = await runsOf(packs, pacer);
  if (runs.length === 0) return [];
  const tournament = new Tournament(runs);
  const writer = new PackWriter();
  const current = new IncrementReader(packs);
  await pacer.repeat(() => {
    current.moveTo(tournament.least.reader);
    let sum = 0;
    do sum += tournament.take();
    while (tournament.least.left > 0 && compare(tournament.least.reader, current) === 0);
    writer.add(current.pack, current.start, current.end, sum);
    return tournament.least.left > 0;
  });
  return writer.finish();
}
