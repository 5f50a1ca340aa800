import { asBuffer } from '../../runtime/bytes/buffer.js';
import type { Backlog, Outbox, Segment } from '../store.js';
import { type KeySpace, numberKey } from './key-space.js';

type Entry = Omit<Segment, 'data'> & { bytes: number };

export class EmbeddedOutbox implements Outbox {
  private readonly streams: KeySpace;

  constructor(private readonly shard: KeySpace) {
    this.streams = shard.child('outbox');
  }

  backlog(): Promise<Backlog[]> {
    return this.shard.engine.read(() => this.streams.jsonValues<Backlog>());
  }

  segments(stream: string, maxBytes: number, after = -1): Promise<Segment[]> {
    return this.shard.engine.read(() => {
      const segments: Segment[] = [];
      let size = 0;
      for (const { key, entry } of this.waiting(stream)) {
        if (entry.to <= after) continue;
        if (segments.length > 0 && size >= maxBytes) break;
        segments.push({ from: entry.from, to: entry.to, at: entry.at, data: this.data(stream).get(key)! });
        size += entry.bytes;
      }
      return segments;
    });
  }

  release(stream: string, from: number, to: number): Promise<boolean> {
    return this.shard.engine.write(() => {
      const backlog = this.streams.getJson<Backlog>(stream);
      if (backlog?.from !== from) return false;
      const waiting = this.waiting(stream);
      while (waiting.length > 0 && waiting[0].entry.to <= to) {
        const { key, entry } = waiting.shift()!;
        this.index(stream).delete(key);
        this.data(stream).delete(key);
        backlog.bytes -= entry.bytes;
      }
      const first = waiting.at(0)?.entry;
      if (first)
        this.streams.putJson(stream, { ...backlog, from: Math.max(to, first.from), since: first.at });
      else this.streams.delete(stream);
      return true;
    });
  }

  /** Only within a write. */
  add(stream: string, { from, to, at, data }: Segment): void {
    const backlog = this.streams.getJson<Backlog>(stream) ?? { stream, from, to, bytes: 0, since: at };
    this.streams.putJson(stream, { ...backlog, to, bytes: backlog.bytes + data.length });
    const entry: Entry = { from, to, at, bytes: data.length };
    this.data(stream).put(
      numberKey(this.index(stream).push(Buffer.from(JSON.stringify(entry)))),
      asBuffer(data),
    );
  }

  private waiting(stream: string): { key: Buffer; entry: Entry }[] {
    return this.index(stream)
      .entries()
      .map(({ key, value }) => ({ key, entry: JSON.parse(value.toString()) as Entry }));
  }

  private index(stream: string): KeySpace {
    return this.shard.child('segments').child(stream);
  }

  private data(stream: string): KeySpace {
    return this.shard.child('segment-data').child(stream);
  }
}
