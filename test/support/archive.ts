import { Archiver } from '../../src/archive/archiver.js';
import { archiveOptions } from '../../src/config/options/archive.js';
import { targetOptions } from '../../src/config/options/targets.js';
import { resolveSettings } from '../../src/config/settings.js';
import type { Target } from '../../src/connectors/targets/target.js';
import { openTarget } from '../../src/connectors/targets/targets.js';
import type { Column, Table } from '../../src/etl/chunk.js';
import { encodeSegment } from '../../src/etl/table/segment.js';
import { type Logger, silentLogger } from '../../src/runtime/logging/logger.js';
import { WorkerPool } from '../../src/runtime/threads/worker-pool.js';
import type { Segment, Store } from '../../src/state/store.js';

export type Flags = Record<string, string>;

export interface Row {
  line: number;
  time: number;
  fields: string[];
}

export const COLUMNS: Column[] = [
  { name: 'id', type: 'text' },
  { name: 'keyword', type: 'text' },
];

export function table(rows: Row[], columns = COLUMNS, name = 'search'): Table {
  const quote = (field: string) => (/[",\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field);
  const lines = rows.map(({ fields }) => `${fields.map(quote).join(',')}\n`);
  let end = 0;
  return {
    name,
    columns,
    csv: Buffer.from(lines.join('')),
    ends: Uint32Array.from(lines, (line) => (end += Buffer.byteLength(line))),
    lines: Float64Array.from(rows, ({ line }) => line),
    times: Float64Array.from(rows, ({ time }) => time),
  };
}

/** The records of a made-up stream's lines `[from, to)`: two dates in turns, and every seventh line rejected. */
export function rowsOf(stream: string, from: number, to: number): Row[] {
  return Array.from({ length: to - from }, (_, index) => from + index)
    .filter((line) => line % 7 !== 6)
    .map((line) => ({
      line,
      time: Date.UTC(2024, 4, 1 + (Math.floor(line / 3) % 2)),
      fields: [`${stream}/${line}`, '热搜'],
    }));
}

export const idsOf = (stream: string, from: number, to: number) =>
  rowsOf(stream, from, to).map(({ fields }) => fields[0]);

export function segmentOf(stream: string, from: number, to: number, at = 0): Segment {
  return { from, to, at, data: encodeSegment([table(rowsOf(stream, from, to))]) };
}

export async function enqueue(store: Store, stream: string, segment: Segment) {
  await store.shards[0].commit({ positions: [], boards: [], archive: { stream, segment } });
}

export const archiveSettings = (flags: Flags) => ({
  ...resolveSettings({ ...archiveOptions, ...targetOptions }, { flags }),
  timezone: flags.timezone ?? 'Asia/Shanghai',
});

export function archiverOf(
  store: Store,
  flags: Flags,
  options: { clock?: () => number; target?: Target; logger?: Logger } = {},
) {
  const settings = archiveSettings(flags);
  const { clock = () => 0, target = openTarget('archive', settings), logger = silentLogger } = options;
  return new Archiver({ settings, store, pool: new WorkerPool(0), logger, clock }, target);
}
