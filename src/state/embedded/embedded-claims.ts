import type { ClaimRequest, Shard } from '../store.js';
import type { KeySpace } from './key-space.js';

interface Bucket {
  name: string;
  size: number;
  expires: number;
}

/** Only within a write. */
export function claimIn(
  shard: KeySpace,
  request: ClaimRequest,
  now: number,
): Awaited<ReturnType<Shard['claim']>> {
  const buckets = shard.child('claim-buckets');
  const owners = shard.child('claims').child(request.bucket);
  const bucket = buckets.getJson<Bucket>(request.bucket);
  const live = bucket !== undefined && bucket.expires > now;
  if (bucket && !live) owners.clear();
  let size = live ? bucket.size : 0;
  let full = false;
  const granted = request.claims.map(({ key, owner }) => {
    const holder = owners.get(key);
    if (holder) return holder.toString() === owner;
    if (size >= request.cap) full = true;
    else {
      owners.put(key, Buffer.from(owner));
      size++;
    }
    return true;
  });
  buckets.putJson(request.bucket, { name: request.bucket, size, expires: now + request.ttl * 1000 });
  return { granted, full };
}

/** Only within a write. Clears up to `most` expired claims, and tells when there will be more to clear. */
export function sweepClaimsIn(shard: KeySpace, most: number, now: number): number {
  const buckets = shard.child('claim-buckets');
  let next = Infinity;
  for (const { name, expires } of buckets.jsonValues<Bucket>()) {
    if (expires > now) next = Math.min(next, expires);
    else if ((most -= shard.child('claims').child(name).clear(most)) > 0) buckets.delete(name);
    else return now;
  }
  return next;
}

/** Only within a write. */
export function dropClaimsIn(shards: KeySpace[], choose: (buckets: string[]) => string[]): void {
  const buckets = shards.flatMap((shard) => shard.child('claim-buckets').jsonValues<Bucket>());
  for (const name of choose(buckets.map((bucket) => bucket.name))) {
    for (const shard of shards) {
      shard.child('claim-buckets').delete(name);
      shard.child('claims').child(name).clear();
    }
  }
}
