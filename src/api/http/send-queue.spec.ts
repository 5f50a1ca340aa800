import fc from 'fast-check';
import { SendQueue } from './send-queue.js';

function slowReader(maxWaitingBytes?: number) {
  const written: string[] = [];
  const pending: (() => void)[] = [];
  const queue = new SendQueue(
    (message, done) => (written.push(String(message)), pending.push(done)),
    maxWaitingBytes,
  );
  return {
    queue,
    written,
    pending,
    catchUp: () => {
      while (pending.length) pending.shift()!();
    },
  };
}

test('a reader that is behind gets only the latest message', () => {
  const { queue, written, catchUp } = slowReader();
  expect(['a', 'b', 'c', 'd'].map((text) => queue.send(Buffer.from(text)))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  catchUp();
  expect(written).toEqual(['a', 'd']);
});

test('whatever the pace, order holds, the last message arrives, and every loss is reported', () => {
  const property = fc.property(fc.array(fc.boolean(), { minLength: 1 }), fc.nat(8), (reads, room) => {
    const { queue, written, pending, catchUp } = slowReader(room);
    let complete = true;
    reads.forEach((read, index) => {
      complete = queue.send(Buffer.from(String(index))) && complete;
      expect(pending).toHaveLength(1);
      if (read) pending.shift()!();
    });
    const before = written.length;
    catchUp();
    expect(written.slice(before, -1).join('').length).toBeLessThanOrEqual(room);
    expect(written).toEqual(written.toSorted((a, b) => Number(a) - Number(b)));
    expect(written.at(-1)).toBe(String(reads.length - 1));
    expect(complete).toBe(written.length === reads.length);
  });
  fc.assert(property, { seed: 1 });
});
