import type { OnReadOpts } from 'node:net';

const SIZE_BYTES = 4;
/** Holds any usual fetch. Beyond it the room grows as bytes come, since another protocol's first bytes make any size. */
const FIRST_ROOM = 32 * 1024 * 1024;

/**
 * A socket's `onread` option that reads each of Kafka's frames, a 32-bit size and that many bytes, straight into a
 * buffer of its own. Joining a fetch from the socket's usual 64 KB chunks would copy it, and leave them all to collect.
 */
export function frameReader(onFrame: (frame: Buffer) => void, firstRoom = FIRST_ROOM): OnReadOpts {
  let frame = Buffer.allocUnsafeSlow(SIZE_BYTES);
  let filled = 0;
  return {
    buffer: () => frame.subarray(filled),
    callback(bytes) {
      filled += bytes;
      if (filled < frame.length) return true;
      const [full, length] = [frame, SIZE_BYTES + frame.readUInt32BE()];
      if (filled < length) {
        frame = Buffer.allocUnsafeSlow(Math.min(length, Math.max(firstRoom, 2 * filled)));
        frame.set(full);
      } else {
        [frame, filled] = [Buffer.allocUnsafeSlow(SIZE_BYTES), 0];
        onFrame(full);
      }
      return true;
    },
  };
}
