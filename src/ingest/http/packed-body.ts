import { inMemory } from '../../etl/decode/containers/byte-reader.js';
import { unpack, type Unpacked, type UnpackOptions } from '../../etl/decode/containers/unpack.js';
import { logsAmong } from '../../etl/decode/log-file.js';
import { detectLayout } from '../../etl/detect/detection.js';
import { Problem } from '../../runtime/errors/problem.js';

export interface UnpackedBody {
  body: Uint8Array;
  /** That of an archive's member, which may give its date. */
  name?: string;
  notices: string[];
}

/** The log inside a request's containers, if it has any. One request is counted as a whole, so it may hold one log. */
export async function unpackBody(
  sent: Uint8Array,
  options: Omit<UnpackOptions, 'warn'> & { now: number },
): Promise<UnpackedBody> {
  const notices: string[] = [];
  const unpacking = { ...options, warn: (message: string) => void notices.push(message) };
  const read = async ({ label, isMember, reader }: Unpacked): Promise<UnpackedBody> => {
    const body = await reader.readAll();
    if (!isMember) return { body, notices };
    // As a file, a member that is no log is refused, and so passed over.
    detectLayout(body, { name: label, complete: true, now: options.now, kind: 'file' }, options.settings);
    return { body, name: label, notices };
  };
  let only: UnpackedBody | undefined;
  for await (const log of logsAmong(unpack(inMemory(sent), unpacking), unpacking, read)) {
    if (only) {
      throw new Problem(
        'unreadable_input',
        `The body holds several logs, ${only.name} and ${log.name}. Send each in a request of its own.`,
      );
    }
    only = log;
  }
  // A container with nothing in it, such as an empty list, is no mistake of the sender's.
  return only ?? { body: Buffer.from(sent.length > 0 ? '\n' : ''), notices };
}
