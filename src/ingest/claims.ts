import { createHash } from 'node:crypto';
import { CLAIM_BUCKETS, claimName, type VisitClaim } from '../etl/count/once.js';
import { shardIndex, type Store } from '../state/store.js';
import type { Batch } from './source.js';

const CLAIMS_PER_CALL = 2000;

/** Claims a batch's visits, and names those that another record holds. `visitsFull`: some were not remembered. */
export async function claimVisits(
  store: Store,
  batch: Batch,
  claims: VisitClaim[],
  maxVisits: number,
): Promise<{ refused: Set<string>; visitsFull: boolean }> {
  const calls = new Map<string, VisitClaim[][]>();
  for (const claim of claims) {
    const groups = calls.get(claim.bucket) ?? calls.set(claim.bucket, [[]]).get(claim.bucket)!;
    if (groups.at(-1)!.push(claim) === CLAIMS_PER_CALL) groups.push([]);
  }
  const result = { refused: new Set<string>(), visitsFull: false };
  if (claims.length === 0) return result;
  const ownerOf = ownersOf(batch);
  const cap = Math.ceil(maxVisits / CLAIM_BUCKETS);
  await Promise.all(
    [...calls].map(async ([bucket, groups]) => {
      const shard = store.shards[shardIndex(bucket, store.shards.length)];
      for (const group of groups.filter(({ length }) => length > 0)) {
        const owned = group.map(({ key, line }) => ({ key, owner: ownerOf(line) }));
        const { granted, full } = await shard.claim({ bucket, ttl: group[0].ttl, cap, claims: owned });
        group.forEach((claim, index) => granted[index] || result.refused.add(claimName(claim)));
        result.visitsFull ||= full;
      }
    }),
  );
  return result;
}

/** Names a record in a way that its replay shares: by its origin if it has one, else by its stream. */
function ownersOf({ source, stream = source, chunks }: Batch): (line: number) => string {
  const hash = (name: string): string => createHash('sha256').update(name).digest('base64url').slice(0, 8);
  const sent = chunks.filter(({ origin }) => origin);
  const streamHash = hash(stream);
  return (line) => {
    const chunk = sent.find(({ sourceLine, lines }) => line >= sourceLine! && line < sourceLine! + lines);
    if (!chunk) return streamHash + line.toString(36);
    return hash(`${chunk.origin!.id}:${chunk.origin!.sequence}`) + (line - chunk.sourceLine!).toString(36);
  };
}
