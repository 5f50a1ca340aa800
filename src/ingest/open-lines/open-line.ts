import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { Problem } from '../../runtime/errors/problem.js';
import type { PositionMove, Shard } from '../../state/store.js';
import { sourceName } from '../position.js';
import type { Origin, SourceChunk } from '../source.js';
import { type Count, takeBack } from './take-back.js';

/*
 * A file's last line may lack its line end because the file is finished, or because its writer is in mid-line. Nothing
 * tells which, so such an open line counts at once. It is an origin of its own, whose sequence is where the line ends
 * in its file, and the store keeps what it added. If it comes again, longer, that is taken back before it counts.
 */

export const OPEN_LINE_PREFIX = 'open-line-';
const VERSION = 1;
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

interface Stored {
  version: number;
  sequence: number;
  /** How many records its versions have added to the counter `accepted`, which never falls. */
  accepted: number;
  /**
   * The counts that it still has on the boards. They would keep an erased keyword, and tie an address to a search, so
   * they are encrypted under the origin's id, which only a reader of the line can work out.
   */
  sealed: string;
}

/** `identity` is the same for all versions of one line, and includes the text of the first. */
export function openLineOrigin(identity: (string | Uint8Array)[], sequence: number): Origin {
  const hash = createHash('sha256');
  for (const part of identity) hash.update(part);
  return { id: OPEN_LINE_PREFIX + hash.digest('hex').slice(0, 32), sequence };
}

export const isOpenLine = ({ origin }: Pick<SourceChunk, 'origin'>): boolean =>
  origin?.id.startsWith(OPEN_LINE_PREFIX) ?? false;

/** What one shard remembers of one open line. */
export class OpenLine {
  /** Of its position, and of its stream in the archive. */
  readonly name: string;
  private readonly key: Buffer;
  private text: string | null = null;
  private stored?: Stored;

  private constructor(
    private readonly shard: Shard,
    id: string,
  ) {
    this.key = createHash('sha256').update(id).digest();
    this.name = sourceName(
      'origin',
      OPEN_LINE_PREFIX + createHash('sha256').update(this.key).digest('hex').slice(0, 24),
    );
  }

  static async read(shard: Shard, id: string): Promise<OpenLine> {
    const line = new OpenLine(shard, id);
    line.adopt(await shard.position(line.name));
    return line;
  }

  /** Of the latest version that was counted. */
  get sequence(): number {
    return this.stored?.sequence ?? -1;
  }

  get accepted(): number {
    return this.stored?.accepted ?? 0;
  }

  /** Each count is struck off in the step that subtracts it, so after a kill the next call does just what is left. */
  async takeBack(): Promise<void> {
    const counts = this.stored ? this.unseal(this.stored.sealed) : [];
    for (const [index, count] of counts.entries()) {
      const move = this.moveTo(this.sequence, this.accepted, counts.slice(index + 1));
      if (await takeBack(this.shard, count, move)) this.adopt(move.next);
    }
  }

  /** To be committed with the counts of a version. */
  moveTo(sequence: number, accepted: number, counts: Count[]): PositionMove {
    const next: Stored = { version: VERSION, sequence, accepted, sealed: this.seal(counts) };
    return { source: this.name, expected: this.text, next: JSON.stringify(next) };
  }

  private adopt(text: string | null): void {
    this.text = text;
    this.stored = text === null ? undefined : (JSON.parse(text) as Stored);
    if (this.stored && this.stored.version > VERSION)
      throw new Problem(
        'store_mismatch',
        "A file's last line was stored by a later release. Upgrade Hotsearch.",
      );
  }

  private seal(counts: Count[]): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.key, nonce);
    const body = Buffer.concat([cipher.update(JSON.stringify(counts)), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
  }

  private unseal(sealed: string): Count[] {
    const bytes = Buffer.from(sealed, 'base64');
    const decipher = createDecipheriv('aes-256-gcm', this.key, bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    const body = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
    return JSON.parse(body.toString()) as Count[];
  }
}
