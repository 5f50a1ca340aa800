import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMPRESSIONS } from '../../etl/decode/containers/containers.js';
import type { Unpacked } from '../../etl/decode/containers/unpack.js';
import { labelOf, unpackFile } from '../../etl/decode/log-file.js';
import { SAMPLE_BYTES } from '../../etl/detect/detection.js';
import type { EtlSettings } from '../../etl/detect/layout.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { pause } from '../../runtime/retry/backoff.js';
import { Content, type OpenFile } from './content.js';

const ROUND_BYTES = 64 << 20;
const ROUND_MS = 1000;
/** How long a slow writer is given to fill the sample that the format is detected from. */
const SAMPLE_ROUNDS = 5;

/**
 * Copies standard input or a pipe into a temporary file, and has `read` follow that as it grows. A pipe cannot
 * be read twice, and only further on may it turn out to differ from a file that has been counted.
 */
export function spool(
  path: string,
  settings: EtlSettings,
  read: (file: OpenFile, finished: boolean) => Promise<void>,
): Promise<void> {
  const label = labelOf(path);
  const options = { settings, warn: (): void => undefined };
  return withTemporaryFile({ path: label, label }, async (file) => {
    let copied = 0;
    let handedOver = 0;
    let ended = false;
    let wake = new AbortController();
    let reading: Promise<void> = Promise.resolve();
    const copy = async (): Promise<void> => {
      for await (const { reader } of unpackFile(path, { ...options, label, containers: COMPRESSIONS })) {
        for await (const piece of reader.stream()) {
          await append(file, piece);
          copied += piece.length;
          if (copied - handedOver < ROUND_BYTES) continue;
          wake.abort();
          await reading;
        }
      }
    };
    const copying = copy().finally(() => {
      ended = true;
      wake.abort();
    });
    copying.catch(() => undefined);
    // The other containers, such as zip, can be read only when they are whole.
    const readSoFar = async (): Promise<void> => {
      const content = await Content.of(file, options).catch(() => undefined);
      if (content && !content.packed) await read(file, false);
    };

    for (let round = 1; !ended; round++) {
      await pause(ROUND_MS, wake.signal);
      wake = new AbortController();
      if (ended || copied === handedOver || (copied < SAMPLE_BYTES && round < SAMPLE_ROUNDS)) continue;
      handedOver = copied;
      await (reading = readSoFar());
    }
    // After a failure the last line may be incomplete, but those before it count.
    await copying.catch((error: unknown) => readSoFar().then(() => Promise.reject(error)));
    await read(file, true);
  });
}

/** Calls `use` with a copy of an archive's member, once all of that has come out undamaged. */
export function withCopy<T>(
  { label, reader }: Unpacked,
  outer: OpenFile,
  use: (copy: OpenFile) => Promise<T>,
): Promise<T> {
  const path = outer.path + label.slice(outer.label.length);
  return withTemporaryFile({ ...outer, path, label, archive: outer.path }, async (copy) => {
    for await (const piece of reader.stream()) {
      outer.signal?.throwIfAborted();
      await append(copy, piece);
    }
    return use(copy);
  });
}

async function withTemporaryFile<T>(
  names: Omit<OpenFile, 'handle'>,
  use: (file: OpenFile) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'hotsearch-')).catch(cannotCopy(names.label));
  const handle = await open(join(folder, 'input'), 'w+');
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true }).catch(() => undefined);
  // Where an open file can be removed, not even a kill leaves it behind.
  await remove();
  try {
    return await use({ ...names, handle });
  } finally {
    await handle.close();
    await remove();
  }
}

const append = ({ handle, label }: OpenFile, piece: Uint8Array): Promise<void> =>
  handle.appendFile(piece).catch(cannotCopy(label));

const cannotCopy =
  (label: string) =>
  (error: unknown): never => {
    throw new Problem('unreadable_input', `Cannot copy ${label} to ${tmpdir()}: ${messageOf(error)}`);
  };
