import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import type { Clock } from '../runtime/time/clock.js';
import type { Documents } from './store.js';
import { updateDocument } from './update-document.js';

/** A service that has the store open. Later releases read and rewrite these: add fields, but change none. */
export interface Member {
  id: string;
  host: string;
  release: string;
  /** The highest format of the store that it can work with. */
  reads: number;
  /** Epoch milliseconds. One that was killed is listed until then. */
  until: number;
}

const DOCUMENT = 'fleet';
const LISTED_MS = 90_000;
const LEAVE_MS = 500;

const parse = (text: string | null, now: number): Member[] =>
  (JSON.parse(text ?? '{"members":[]}') as { members: Member[] }).members.filter(({ until }) => until > now);

export const readFleet = async (documents: Documents, now = Date.now()): Promise<Member[]> =>
  parse(await documents.get(DOCUMENT), now);

/** Lists this process in the store while it runs, so that a later release writes nothing that it cannot read. */
export class Membership {
  private readonly id = randomUUID();
  private renewal?: NodeJS.Timeout;
  private updates: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly documents: Documents,
    private readonly self: Pick<Member, 'release' | 'reads'>,
    private readonly clock: Clock = Date.now,
  ) {}

  /** A store that is away or full is tried again at the next renewal. */
  join(): Promise<unknown> {
    this.renewal = setInterval(() => void this.update(true), LISTED_MS / 3).unref();
    return this.update(true);
  }

  leave(): Promise<unknown> {
    clearInterval(this.renewal);
    return Promise.race([this.update(false), setTimeout(LEAVE_MS, undefined, { ref: false })]);
  }

  private update(isPresent: boolean): Promise<unknown> {
    return (this.updates = this.updates.then(() => this.swap(isPresent)).catch(() => undefined));
  }

  private swap(isPresent: boolean): Promise<unknown> {
    return updateDocument(this.documents, DOCUMENT, (stored) => {
      const [id, now] = [this.id, this.clock()];
      const members = parse(stored, now).filter((member) => member.id !== id);
      if (isPresent) members.push({ id, host: hostname(), ...this.self, until: now + LISTED_MS });
      return JSON.stringify({ version: 1, members });
    });
  }
}
