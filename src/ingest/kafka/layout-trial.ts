import type { Chunk, Parsed } from '../../etl/chunk.js';
import { detectLayout, messageChunk } from '../../etl/detect/detection.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { Etl } from '../../etl/etl.js';

/** Tries layouts on some of a topic's messages, and counts nothing. */
export class LayoutTrial {
  private etl: Etl | undefined;

  constructor(
    private readonly topic: string,
    readonly settings: EtlSettings,
  ) {}

  /** Throws if the options cannot fit the sample. The partition then waits, and says why. */
  detect(sample: Buffer, now: number): FullLayout {
    const input = { name: this.topic, complete: true, now, kind: 'message', stamped: true } as const;
    return detectLayout(sample, input, this.settings);
  }

  parse(chunks: Chunk[], now: number): Parsed {
    this.etl ??= new Etl(this.settings);
    return this.etl.parse({ chunks, now, places: false, tables: false, maxRejects: 0 });
  }

  /** How many records of the sample the layout makes sense of. */
  readable(sample: Buffer, layout: FullLayout, now: number): number {
    const chunk = { ...messageChunk(sample, layout, this.topic), sentAt: [0, now] };
    const [{ accepted, filtered }] = this.parse([chunk], now).outcomes;
    return accepted + filtered;
  }
}
