import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../../../runtime/bytes/buffer.js';
import { recordsOfResource } from '../../unwrap/otlp-records.js';
import { type Bytes, CutShort } from './byte-reader.js';
import type { Container } from './container.js';
import { Unwrapper } from './json-unwrapper.js';

const LF = 0x0a;
const OPENING = /^(?:\xef\xbb\xbf)?[\s[]*\{\s*"(resourceLogs|resource_logs)"\s*:\s*\[/;
const OPENING_BYTES = 256;
/** How much memory a resource takes once it is parsed, for each of its bytes. */
const PARSED_RATIO = 6;

const listOf = (start: Buffer): string | undefined => OPENING.exec(start.toString('latin1'))?.[1];

/** What is no resource stays as it is, to be read or rejected like any line. */
function linesOf(line: Buffer): Buffer {
  const records = isUtf8(line) ? recordsOfResource(line.toString()) : undefined;
  return records ? Buffer.from(records.map((record) => `${record}\n`).join('')) : line;
}

/** OpenTelemetry's logs in JSON: batches of resources, which list scopes, which list records. Gives one record a line. */
export const OTLP: Container = {
  name: 'OpenTelemetry',
  grows: true,
  matches: async ({ reader }) => listOf(await reader.peek(OPENING_BYTES)) !== undefined,
  async *content({ reader, hold }): Bytes {
    const resources = new Unwrapper(listOf(await reader.peek(OPENING_BYTES))!, 'utf-8');
    let [begun, size]: [Buffer[], number] = [[], 0];
    for await (const piece of reader.stream()) {
      const lines: Buffer[] = [];
      for (let rest = resources.push(asBuffer(piece)); rest.length > 0;) {
        const part = rest.subarray(0, rest.indexOf(LF) + 1 || rest.length);
        rest = rest.subarray(part.length);
        begun.push(part);
        hold('one resource of a batch', PARSED_RATIO * (size += part.length));
        if (part.at(-1) !== LF) break;
        lines.push(linesOf(Buffer.concat(begun)));
        [begun, size] = [[], 0];
      }
      yield Buffer.concat(lines);
    }
    if (!resources.isBetweenObjects) throw new CutShort();
    yield Buffer.concat(begun);
  },
};
