import type { Batch, Position } from '../../src/ingest/source.js';
import { LedgerIntake } from './ledger-intake.js';

const linesOf = ({ chunks }: Batch) =>
  chunks.flatMap(({ data, layout, lines }) =>
    new TextDecoder(layout.encoding)
      .decode(data)
      .split(/\r\n|\r|\n/)
      .slice(0, lines),
  );

/** A ledger that lists its positions, and in which the latest version of an open line stands for all of them. */
export class FileLedger extends LedgerIntake {
  async positions(): Promise<Map<string, Position>> {
    return new Map(this.commits.map(({ source, to }) => [source, to]));
  }

  override get keywords() {
    const isCounted = ({ chunks, from, to }: Batch, index: number) => {
      const id = chunks[0]?.origin?.id;
      if (!id) return to.lines > (from?.lines ?? 0);
      return index === this.commits.findLastIndex((batch) => batch.chunks[0]?.origin?.id === id);
    };
    return this.commits
      .filter(isCounted)
      .flatMap(linesOf)
      .map((line) => line.slice(line.lastIndexOf(',') + 1))
      .sort();
  }
}
