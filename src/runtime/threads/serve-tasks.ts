import { parentPort } from 'node:worker_threads';
import { newInbox, recogniseInbox } from '../bytes/heap.js';
import { Problem } from '../errors/problem.js';
import type { Reply, Request, Task } from './worker-pool.js';

const TRANSFER_BYTES = 64 * 1024;

/** Answers the pool that started this thread. */
export function serveTasks(tasks: Task<unknown, unknown>[]): void {
  parentPort!.on('message', async (request: Request) => {
    const reply = await answer(request, tasks);
    parentPort!.postMessage(reply, transferable(reply));
  });
}

async function answer(request: Request, tasks: Task<unknown, unknown>[]): Promise<Reply> {
  try {
    if ('inboxBytes' in request) return { inbox: newInbox(request.inboxBytes) };
    recogniseInbox(request.inbox);
    const task = tasks.find(({ name }) => name === request.name);
    if (!task) throw new Error(`The task ${request.name} is not listed in src/tasks.ts.`);
    return { output: await task.run(request.input) };
  } catch (error) {
    // An error crosses to another thread with its message and stack, but without its class.
    return { error, code: error instanceof Problem ? error.code : undefined };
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
