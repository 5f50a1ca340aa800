import type { Layout } from '../etl/chunk.js';
import { checkLayout } from '../etl/detect/detection.js';
import { quoted } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import type { PositionMove, Shard } from '../state/store.js';
import { sourceName } from './position.js';
import type { ChunkResult, Origin, SourceChunk } from './source.js';

/* A sender that may repeat itself, such as `ship`, names each chunk's origin and layout in two headers. */

export const formatOrigin = ({ id, sequence }: Origin): string => `${id}:${sequence}`;

export function parseOrigin(text: string): Origin {
  const match = /^([\x21-\x7e]{1,200}):(\d{1,15})$/.exec(text);
  if (!match)
    throw new Problem('invalid_parameter', `The hotsearch-origin header ${quoted(text)} is not ID:SEQUENCE.`);
  return { id: match[1], sequence: Number(match[2]) };
}

export const formatLayout = (layout: Layout): string =>
  Buffer.from(JSON.stringify(layout)).toString('base64url');

export function parseLayout(text: string): Layout {
  let value: unknown;
  try {
    value = JSON.parse(Buffer.from(text, 'base64url').toString());
  } catch {
    throw new Problem('invalid_parameter', 'The hotsearch-layout header is not JSON in base64url.');
  }
  return checkLayout(value);
}

export interface Repeats {
  /** For each chunk. */
  repeats: ChunkResult['repeat'][];
  /** What the commit must move, so that the other chunks are repeats from then on. */
  originMoves: PositionMove[];
}

/** What the store keeps of an origin's latest chunk. `digest` is its checksum. */
interface StoredOrigin {
  sequence: number;
  digest?: string;
}

/** Finds the chunks that their senders have sent before. */
export async function findRepeats(shard: Shard, chunks: SourceChunk[]): Promise<Repeats> {
  const ids = [...new Set(chunks.flatMap(({ origin }) => origin?.id ?? []))];
  const stored = new Map(
    await Promise.all(ids.map(async (id) => [id, await shard.position(sourceName('origin', id))] as const)),
  );
  const moves = new Map<string, PositionMove>();

  const repeats = chunks.map(({ origin }): ChunkResult['repeat'] => {
    if (!origin) return undefined;
    const { id, sequence, checksum, ttl } = origin;
    const expected = stored.get(id) ?? null;
    const latest = JSON.parse(moves.get(id)?.next ?? expected ?? 'null') as StoredOrigin | null;
    if (latest && sequence <= latest.sequence) {
      return sequence === latest.sequence && checksum !== latest.digest ? 'different' : 'same';
    }
    const next = JSON.stringify({ sequence, digest: checksum } satisfies StoredOrigin);
    moves.set(id, { source: sourceName('origin', id), expected, next, ttl });
    return undefined;
  });
  return { repeats, originMoves: [...moves.values()] };
}
