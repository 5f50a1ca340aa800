import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import type * as Heap from '../bytes/heap.js';
import { messageOf, Problem } from '../errors/problem.js';
import { requireBundled } from './bundle.js';
import type { Reply, Request, Task } from './worker-pool.js';

const TRANSFER_BYTES = 64 * 1024;

const heap = requireBundled(join(__dirname, '..', 'bytes', 'heap.js')) as typeof Heap;
if (workerData) requireBundled(workerData as string);

async function answer(request: Request): Promise<Reply> {
  try {
    if ('inboxBytes' in request) return { inbox: heap.newInbox(request.inboxBytes) };
    heap.recogniseInbox(request.inbox);
    const task = (requireBundled(request.file) as Record<string, Task<unknown, unknown>>)[request.name];
    return { output: await task.run(request.input) };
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
