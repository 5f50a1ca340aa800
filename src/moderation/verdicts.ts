import { hash } from 'node:crypto';
import { Problem } from '../runtime/errors/problem.js';
import type { Documents } from '../state/store.js';

/** By the hash of a text: whether the judge flagged it. Oldest first. */
type Bucket = Map<string, boolean>;

interface Stored {
  version: number;
  flagged: [hash: string, flagged: 0 | 1][];
}

const VERSION = 1;
const BUCKETS = Array.from({ length: 256 }, (_, index) => index.toString(16).padStart(2, '0'));
/** Past half a million verdicts, the oldest are forgotten, and their texts are asked about again. */
const MOST_IN_A_BUCKET = 2000;

const hashOf = (text: string): string => hash('sha256', text).slice(0, 18);
const bucketOf = (text: string): string => hashOf(text).slice(0, 2);
const documentOf = (bucket: string): string => `verdicts-${bucket}`;

/** What the outside judge has said, shared by all processes of a store. It holds no texts, only their hashes. */
export class Verdicts {
  /** Rises whenever lists should be computed anew, as when this process has learnt one. */
  version = 0;
  private readonly known = new Map<string, { stored: string | null; bucket: Bucket }>();

  constructor(private readonly documents: Documents) {}

  /** Undefined if this process knows of no verdict. */
  isFlagged(text: string): boolean | undefined {
    const key = hashOf(text);
    return this.known.get(key.slice(0, 2))?.bucket.get(key);
  }

  /** Reads what the store knows of some texts, or of all. */
  async load(texts?: string[]): Promise<void> {
    await Promise.all([...new Set(texts?.map(bucketOf) ?? BUCKETS)].map((name) => this.read(name)));
  }

  /** A verdict of undefined forgets the text. */
  async save(verdicts: Map<string, boolean | undefined>): Promise<void> {
    const texts = [...verdicts.keys()];
    const saveBucket = async (name: string): Promise<void> => {
      for (;;) {
        const { stored, bucket } = await this.read(name);
        const changed = new Map(bucket);
        for (const text of texts.filter((each) => bucketOf(each) === name)) {
          const verdict = verdicts.get(text);
          if (verdict === undefined) changed.delete(hashOf(text));
          else changed.set(hashOf(text), verdict);
        }
        const next = encode(changed);
        if (next === (stored ?? encode(bucket))) return;
        if (await this.documents.swap(documentOf(name), stored, next)) return void this.adopt(name, next);
      }
    };
    await Promise.all([...new Set(texts.map(bucketOf))].map(saveBucket));
  }

  private async read(name: string): Promise<{ stored: string | null; bucket: Bucket }> {
    const stored = await this.documents.get(documentOf(name));
    if (this.known.get(name)?.stored !== stored) this.adopt(name, stored);
    return this.known.get(name)!;
  }

  private adopt(name: string, stored: string | null): void {
    this.known.set(name, { stored, bucket: decode(stored) });
    this.version++;
  }
}

function encode(bucket: Bucket): string {
  const flagged = [...bucket]
    .slice(-MOST_IN_A_BUCKET)
    .map(([key, verdict]): [string, 0 | 1] => [key, verdict ? 1 : 0]);
  return JSON.stringify({ version: VERSION, flagged } satisfies Stored);
}

function decode(stored: string | null): Bucket {
  if (stored === null) return new Map();
  const { version, flagged } = JSON.parse(stored) as Stored;
  if (version > VERSION)
    throw new Problem(
      'store_mismatch',
      "The judge's verdicts were stored by a newer Hotsearch. Upgrade this one.",
    );
  return new Map(flagged.map(([key, verdict]) => [key, verdict === 1]));
}
