import type { Chunk } from '../../etl/chunk.js';
import { measure } from '../../etl/decode/chunker.js';
import { bytesPerUnit, skeleton } from '../../etl/decode/encoding.js';
import { recordsOf } from '../../etl/decode/framing.js';
import type { FullLayout } from '../../etl/detect/layout.js';

/** One chunk of a file on its way. The consumer counts an origin once, so it is sent again exactly as it is. */
export interface OutgoingMessage {
  headers: Record<string, string>;
  /** Chunks of one origin must be read in order, so they all go to this Kafka partition. */
  partition?: number;
  data: Uint8Array;
}

export interface Destination {
  /** For messages and the positions file, so without credentials. */
  readonly name: string;
  /** The same however the destination is spelt, and another for each one that counts by itself. */
  identity(): Promise<string>;
  /** The partition for a new origin, if the destination has any. */
  choosePartition(): Promise<number | undefined>;
  /** A temporary Problem means that it is worth trying again. */
  send(message: OutgoingMessage, signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

/** A destination's name, with one spelling for this machine. */
export const plainName = (name: string): string =>
  name.replace(/\/\/(127\.0\.0\.1|\[::1\])(?=[:/])/, '//localhost');

/**
 * A chunk's data in parts of at most `maxBytes`. Of a longer record only the beginning is sent, for the consumer
 * to reject: whole, it would be refused for ever, and hold up every line behind it.
 */
export function splitToFit(chunk: Chunk, maxBytes: number): Uint8Array[] {
  const layout: FullLayout = chunk.layout;
  const parts: Uint8Array[] = [];
  let rest = chunk.data;
  while (rest.length > maxBytes) {
    const window = rest.subarray(0, maxBytes & ~1);
    const { length } = measure(window, layout, false);
    parts.push(length ? window.subarray(0, length) : window);
    rest = rest.subarray(length || firstRecordBytes(rest, layout));
  }
  return rest.length > 0 ? [...parts, rest] : parts;
}

function firstRecordBytes(data: Uint8Array, layout: FullLayout): number {
  const records = recordsOf(skeleton(data, layout), layout, true);
  return records.next() ? records.position * bytesPerUnit(layout.encoding) : data.length;
}
