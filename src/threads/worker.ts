import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import type * as Heap from '../bytes/heap.js';
import { messageOf, Problem } from '../errors/problem.js';
import { requireBundled } from './bundle.js';
import type { Reply, Request, Task } from './worker-pool.js';

const TRANSFER_BYTES = 64 * 1024;
/** Holds the input of a usual job. Pages that are never written cost nothing. */
const INBOX_BYTES = 96 * 1024 * 1024;

const heap = requireBundled(join(__dirname, '..', 'bytes', 'heap.js')) as typeof Heap;
parentPort!.postMessage({ inbox: heap.lastingBytes(INBOX_BYTES) } satisfies Reply);
if (workerData) requireBundled(workerData as string);

async function answer({ file, name, input, inbox }: Request): Promise<Reply> {
  heap.noteAliasOfHeap(inbox.buffer);
  try {
    const task = (requireBundled(file) as Record<string, Task<unknown, unknown>>)[name];
    return { output: await task.run(input) };
  } catch (error) {
    return {
      failure: { message: messageOf(error), code: error instanceof Problem ? error.code : undefined },
    };
  }
}

/** A large byte array at the top of an output is handed over rather than copied, so a task must not keep one. */
function transferable(reply: Reply): ArrayBuffer[] {
  const fields: unknown[] = 'output' in reply ? Object.values(reply.output ?? {}) : [];
  return fields.flatMap((field) =>
    field instanceof Uint8Array &&
    field.length >= TRANSFER_BYTES &&
    field.length === field.buffer.byteLength &&
    field.buffer instanceof ArrayBuffer
      ? [field.buffer]
      : [],
  );
}

parentPort!.on('message', async (request: Request) => {
  const reply = await answer(request);
  parentPort!.postMessage(reply, transferable(reply));
});
