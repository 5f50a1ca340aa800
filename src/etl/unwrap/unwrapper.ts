import { isTimeOfDay } from '../../runtime/time/parse-time.js';
import { type Fault, fault } from '../parse/verdict.js';
import type { Envelope } from './envelope.js';
import { envelopeNamed } from './envelopes.js';

const LF = 0x0a;
const NEAR_BYTES = 16 * 1024;
const MAX_SPLIT_BYTES = 256 * 1024;

/** Not yet a reject: it becomes one only if the rest of the line does not follow. */
export const PARTIAL_LINE = fault('malformed', 'The rest of this partial line is missing');

/** Takes lines out of their envelopes, and joins those that a container runtime has split. */
export class Unwrapper {
  /** The time of the last line's innermost envelope that has one. */
  time: string | undefined;
  private readonly envelopes: Envelope[];
  /** The start of each stream's unfinished line. */
  private readonly unfinished = new Map<string, string>();

  /** `names` go from the outside in. A joined line stops growing once it is past `maxLength`. */
  constructor(
    names: string[],
    private readonly maxLength: number,
  ) {
    this.envelopes = names.map(envelopeNamed);
  }

  /** A line may lack any of the envelopes, since several senders may write to one topic. */
  unwrap(line: string): string | Fault {
    this.time = undefined;
    for (let depth = 0; depth < this.envelopes.length; depth++) {
      const opened = this.envelopes[depth].open(line);
      if (!opened) continue;
      const { text, time, stream, partial } = opened;
      if (time && !(this.time && isTimeOfDay(time))) this.time = time;
      line = text;
      if (partial || this.unfinished.size > 0) {
        const key = `${depth} ${stream}`;
        const start = this.unfinished.get(key) ?? '';
        line = start.length > this.maxLength ? start : start + text;
        if (partial) {
          this.unfinished.set(key, line);
          return PARTIAL_LINE;
        }
        this.unfinished.delete(key);
      }
      line = withoutLineEnd(line);
    }
    return line;
  }

  /** How many streams are in the middle of a line. */
  get pending(): number {
    return this.unfinished.size;
  }

  /** Forgets the lines whose rest has not come, and says how many they were. */
  dropUnfinished(): number {
    const { size } = this.unfinished;
    this.unfinished.clear();
    return size;
  }
}

/**
 * How much of some bytes can be read without leaving a line half joined. The parts of one line come close
 * together, so only the end is looked at; a line that began before it is past any sensible limit.
 */
export function lengthOfWholeLines(bytes: Buffer, envelopes: string[]): number {
  const unwrapper = new Unwrapper(envelopes, 0);
  const end = bytes.lastIndexOf(LF) + 1;
  for (let reach = NEAR_BYTES; ; reach *= 4) {
    const from = end > reach ? bytes.lastIndexOf(LF, end - reach) + 1 : 0;
    let whole = from;
    for (let at = from, next; at < end; at = next) {
      next = bytes.indexOf(LF, at) + 1;
      unwrapper.unwrap(withoutLineEnd(bytes.toString('latin1', at, next)));
      if (unwrapper.pending === 0) whole = next;
    }
    unwrapper.dropUnfinished();
    if (whole === end || (whole === from && end - from >= MAX_SPLIT_BYTES)) return bytes.length;
    if (whole > from || from === 0) return whole;
  }
}

function withoutLineEnd(line: string): string {
  let end = line.length;
  while (line[end - 1] === '\n' || line[end - 1] === '\r') end--;
  return line.slice(0, end);
}
