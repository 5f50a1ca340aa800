import fc from 'fast-check';
import { frameReader } from './frame-reader.js';

it('gives each frame whole, however the bytes arrive and however small the first room', () => {
  const bodies = fc.array(fc.uint8Array({ maxLength: 200, size: 'max' }));
  const reads = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
  const property = fc.property(bodies, reads, fc.integer({ min: 1, max: 300 }), (each, lengths, room) => {
    const sent = each.map((body) => Buffer.from([0, 0, 0, body.length, ...body]));
    const received: Buffer[] = [];
    const reader = frameReader((frame) => received.push(frame), room);
    const stream = Buffer.concat(sent);
    for (let at = 0, read = 0; at < stream.length; read++) {
      const into = (reader.buffer as () => Buffer)();
      const bytes = stream.copy(into, 0, at, Math.min(stream.length, at + lengths[read % lengths.length]));
      at += bytes;
      reader.callback(bytes, into);
    }
    expect(received).toEqual(sent);
  });
  fc.assert(property, { seed: 1 });
});
