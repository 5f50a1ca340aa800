import type { BoardsSettings } from '../../config/options/board.js';
import type { ReadingSettings } from '../../config/options/reading.js';
import type { Chunk, Layout, Outcome, Parsed } from '../../etl/chunk.js';
import { measure } from '../../etl/decode/chunker.js';
import { bytesPerUnit, skeleton } from '../../etl/decode/encoding.js';
import { recordsOf } from '../../etl/decode/framing.js';
import type { FullLayout } from '../../etl/detect/layout.js';
import { Etl } from '../../etl/etl.js';
import { countByte } from '../../runtime/bytes/heap.js';
import type { Clock } from '../../runtime/time/clock.js';
import type { Content } from './content.js';
import { LINE_FEED } from './prefix-checksums.js';

const TAIL_BYTES = 32 * 1024;
const OPENING_RECORDS = [1, 16, 128];

/** Parses a few lines on trial, and counts nothing. */
export class LineProbe {
  private etl?: Etl;

  constructor(
    private readonly settings: ReadingSettings & BoardsSettings,
    private readonly clock: Clock,
  ) {}

  outcome(chunk: Chunk): Outcome {
    return this.parse(chunk).outcomes[0];
  }

  /** Whether a file's records have times of their own, and do not take the clock's or one for the whole file. */
  async isTimed(content: Content, layout: FullLayout): Promise<boolean> {
    const sample = (await content.sample()).subarray(layout.headerBytes).subarray(0, TAIL_BYTES);
    const { lines } = measure(sample, layout, true);
    const own: FullLayout = { ...layout, time: undefined };
    const chunk = { data: sample, layout: own, lines, label: content.file.label, firstLine: 1 };
    const now = this.clock();
    return this.parse(chunk, now).newest === this.parse(chunk, now + 1000).newest;
  }

  /** The times of a file's first records, which survive an edit of every line. Undefined if they are all one. */
  async opening(content: Content, layout: FullLayout): Promise<string | undefined> {
    const sample = (await content.sample()).subarray(layout.headerBytes);
    const records = recordsOf(skeleton(sample, layout), layout, true);
    const [now, times] = [this.clock(), [] as number[]];
    for (let count = 1, from = 0; times.length < OPENING_RECORDS.length && records.next(); count++) {
      const to = records.position * bytesPerUnit(layout.encoding);
      if (OPENING_RECORDS.includes(count)) {
        const chunk = { data: sample.subarray(from, to), layout, lines: 1, label: '', firstLine: 1 };
        times.push(this.parse(chunk, now).newest);
      }
      from = to;
    }
    return new Set(times.filter((time) => time >= 0)).size > 1 ? times.join() : undefined;
  }

  /** The newest time in a plain file's last lines, in epoch seconds. */
  async newest(content: Content, layout: Layout): Promise<number | undefined> {
    const from = (await content.size()) - TAIL_BYTES;
    if (content.packed || from < layout.headerBytes || layout.encoding.startsWith('utf-16')) return undefined;
    const pieces: Uint8Array[] = [];
    for await (const piece of content.read(from)) pieces.push(piece);
    const tail = Buffer.concat(pieces);
    const data = tail.subarray(tail.indexOf(LINE_FEED) + 1, tail.lastIndexOf(LINE_FEED) + 1);
    const lines = countByte(data, LINE_FEED);
    const { newest } = this.parse({ data, layout, lines, label: content.file.label, firstLine: 1 });
    return newest < 0 ? undefined : newest;
  }

  private parse(chunk: Chunk, now = this.clock()): Parsed {
    this.etl ??= new Etl(this.settings);
    // Only a board that the settings name can refuse a line, and filling the others would load their libraries.
    const boards = [...this.settings.boards.keys()];
    return this.etl.parse({
      chunks: [chunk],
      now,
      places: false,
      tables: false,
      boards,
      maxRejects: 10,
    });
  }
}
