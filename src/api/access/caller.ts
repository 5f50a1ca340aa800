import type { EventEmitter } from 'node:events';
import { Problem } from '../../runtime/errors/problem.js';

export interface Refusal {
  code: 'unauthorized' | 'store_unavailable';
  /** Completes a sentence such as "This route …". */
  reason: string;
}

/** Who is asking, whatever the transport. */
export interface Caller {
  address: string;
  /** Why the caller may not write, moderate or read private boards; null if it may. */
  refusal: Refusal | null;
  /** Emits `close` when the caller leaves. */
  connection?: EventEmitter & { destroyed?: boolean };
}

export function requireTrust({ refusal }: Caller, subject: string): void {
  if (refusal) throw new Problem(refusal.code, `${subject} ${refusal.reason}.`);
}

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller;
  }
}
