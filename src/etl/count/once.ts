import { createHash } from 'node:crypto';
import type { BoardSettings } from '../../config/options/board.js';
import type { Zone } from '../../runtime/time/zone.js';
import type { BoardRows } from '../../state/tally/board-rows.js';

/*
 * Counts a keyword once for each visitor and period. The first such record stores a claim that names its source
 * and line, and a record counts only if the stored claim names it. So a record that is replayed after a failed
 * commit still counts, and the visitor's later records do not.
 */

export interface VisitClaim {
  bucket: string;
  ttl: number;
  key: string;
  /** The record's line in its source. */
  line: number;
}

const DEFAULT_PERIOD_MS = 3_600_000;
/** Claims outlive their period, for records that come late or are replayed. */
const MIN_TTL_SECONDS = 3600;
/** Each period's claims are split, so that they spread over the shards and no bucket is slow to free. */
export const CLAIM_BUCKETS = 16;

/** In seconds. */
export const periodOf = ({ period = DEFAULT_PERIOD_MS }: BoardSettings): number => Math.ceil(period / 1000);

export const claimName = ({ bucket, key }: Pick<VisitClaim, 'bucket' | 'key'>): string => `${bucket} ${key}`;

/** A bucket is named `BOARD:START#PART`, where START is when its period begins. */
export function parseBucket(bucket: string): { board: string; start: number } {
  const [, board, start] = /^(.*):(-?\d+)#\d+$/.exec(bucket) ?? [];
  return { board, start: Number(start) };
}

/** Shows each row that names its visitor and has a weight, with the claim that it would make. */
export function eachVisit(
  board: string,
  rows: BoardRows,
  settings: BoardSettings,
  zone: Zone,
  see: (row: number, claim: VisitClaim) => void,
): void {
  const period = periodOf(settings);
  const ttl = Math.max(2 * period, MIN_TTL_SECONDS);
  for (const { row, line, visitor } of rows.visits) {
    if (visitor === '' || rows.weight[row] === 0) continue;
    const digest = createHash('sha256')
      .update(`${visitor}\n`)
      .update(rows.keywords.bytesOf(rows.keyword[row]))
      .digest();
    const bucket = `${board}:${zone.floor(rows.time[row], period)}#${digest[0] % CLAIM_BUCKETS}`;
    see(row, { bucket, ttl, key: digest.toString('base64url', 1, 13), line });
  }
}

/** Gives no weight to repeated visits and to those `refused`, and lists the claims of the others. */
export function weighVisits(
  board: string,
  rows: BoardRows,
  settings: BoardSettings,
  zone: Zone,
  refused: Set<string>,
): VisitClaim[] {
  const claims = new Map<string, VisitClaim>();
  eachVisit(board, rows, settings, zone, (row, claim) => {
    const name = claimName(claim);
    if (claims.has(name) || refused.has(name)) rows.weight[row] = 0;
    else claims.set(name, claim);
  });
  return [...claims.values()];
}
