import type { Chunk } from '../../etl/chunk.js';
import { decode } from '../../etl/decode/encoding.js';
import { outerFraming } from '../../etl/decode/framing.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { NO_YEAR } from '../../etl/enrich/time.js';
import { looksLikeAddress, looksLikeTime } from '../../etl/parse/formats/delimited.js';
import { OTHER_EVENT } from '../../etl/parse/formats/format.js';
import { layoutReader } from '../../etl/parse/layout-reader.js';
import { LogRecord } from '../../etl/parse/record.js';
import { Problem } from '../../runtime/errors/problem.js';
import { isTimeOfDay } from '../../runtime/time/parse-time.js';

/** The second record is looked for this far into the line. */
const MAX_RECORD_BYTES = 4096;
const ADVICE =
  'Send a file with "curl --data-binary @FILE", since "curl -d" removes its line ends. Nothing was counted.';

/** What a stretch of the line gives, if it is read as a record. */
interface Reading {
  /** Why it is none. */
  misfit?: string;
  time: string;
  address: string;
}

const isGiven = (text: string): boolean => text !== '' && text !== '-';
const isTime = (text: string): boolean =>
  looksLikeTime(text) || isTimeOfDay(text) || NO_YEAR.test(text) || /^\d{9,12}$/.test(text);
const hasBadAddress = ({ address }: Reading): boolean => isGiven(address) && !looksLikeAddress(address);

/**
 * Refuses a body that is a file without its line ends. It would count as one record, with the sessions and addresses
 * of the others in its keyword. `isForm` is how curl labels a body, so there a line that is
 * unreadable, or that might be several, is refused too.
 */
export function refuseRunTogether(
  body: Uint8Array,
  chunk: Chunk,
  settings: EtlSettings,
  isForm: boolean,
): void {
  const layout: FullLayout = chunk.layout;
  // JSON values end by themselves.
  if (body.includes(10) || body.includes(13) || outerFraming(layout) === 'json') return;
  const refuse = (reason: string): never => {
    throw new Problem('unreadable_input', `The body is one line, ${reason}. ${ADVICE}`);
  };
  if (chunk.data.length === 0) refuse('which is a header with no record');

  const { bytes } = decode(chunk.data, layout);
  const read = readerOf(layout, settings);
  if (layout.keyed ? repeatsFirstKey(bytes.toString()) : hasTwoRecords(bytes, read))
    refuse('but holds several records');
  if (!isForm) return;
  if (bytes.length > settings.maxLineBytes)
    refuse(`of more than ${settings.maxLineBytes} bytes (--max-line-bytes)`);
  const whole = read(bytes);
  if (whole.misfit) refuse(`which is no record: ${whole.misfit}`);
  if (isGiven(whole.time) && !isTime(whole.time) && hasBadAddress(whole)) refuse('which is no record');
  if (!layout.keyed && !isGiven(whole.time) && !isGiven(whole.address))
    refuse('with no time or address to tell one record from several. If it is one, give it a line end');
}

function readerOf(layout: FullLayout, settings: EtlSettings): (line: Buffer) => Reading {
  const record = new LogRecord();
  const [time, ip] = [record.field('time'), record.field('ip')];
  const reader = layoutReader({ record, layout, settings });
  return (line) => {
    record.clear();
    const verdict = reader.read(line, 0, line.length);
    reader.dropUnfinished();
    const misfits = typeof verdict === 'object' && verdict !== OTHER_EVENT && verdict.code === 'malformed';
    return misfits
      ? { misfit: verdict.message, time: '', address: '' }
      : { time: time.text(), address: ip.text() };
  };
}

/** Whether the line can be cut into two that each have a time, or else an address, where a record has one. */
function hasTwoRecords(line: Buffer, read: (line: Buffer) => Reading): boolean {
  const isRecord = ({ time, address }: Reading): boolean =>
    isGiven(time) ? isTime(time) : looksLikeAddress(address);
  for (let cut = Math.min(line.length - 1, MAX_RECORD_BYTES); cut > 0; cut--) {
    const second = read(line.subarray(cut, cut + MAX_RECORD_BYTES));
    const first = second.misfit ? second : read(line.subarray(0, cut));
    if (first.misfit || !isRecord(first) || !isRecord(second)) continue;
    // A keyword may hold commas and a date, but then has no address before that.
    if (!hasBadAddress(second) || hasBadAddress(first)) return true;
  }
  return false;
}

/** `q=tea n=3q=tent n=5`, but neither `q=tea freq=3` nor `q=tea url=/search?q=tea`. */
function repeatsFirstKey(line: string): boolean {
  const pairs = line.slice(0, 4 * MAX_RECORD_BYTES).replace(/"(?:[^"\\]|\\.)*"/g, '""');
  const [start = '', key = ''] = /^[^=]*?([\w.@/-]+)=/.exec(pairs) ?? [];
  return pairs
    .slice(start.length)
    .split(/\s+/)
    .some((word, index) => {
      const value = index === 0 ? word : word.slice(word.indexOf('=') + 1);
      const at = value.lastIndexOf(`${key}=`);
      return (
        (index > 0 && word.startsWith(`${key}=`)) || (at >= 0 && !/[?&;][^=]*$/.test(value.slice(0, at)))
      );
    });
}
