import { settingsOf } from '../../test/support/parsing.js';
import { detectLayout, messageChunk } from '../etl/detect/detection.js';
import { Etl } from '../etl/etl.js';
import { silentLogger } from '../runtime/logging/logger.js';
import { Notices } from '../runtime/logging/notices.js';
import { ZoneCheck } from './zone-check.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** A service in Shanghai. `send` takes the moments at which records were made, and the offset they are written in. */
function setUp() {
  const settings = settingsOf({ timezone: 'Asia/Shanghai' });
  const etl = new Etl(settings);
  const state = { now: Date.parse('2026-03-10T12:00:00Z'), warnings: [] as string[] };
  const logger = { ...silentLogger, warn: (_: object, message: string) => state.warnings.push(message) };
  const notices = new Notices(logger, () => state.now);
  const check = new ZoneCheck(notices, () => state.now);
  const notice = () => notices.current()[0] ?? null;
  const send = (
    times: number[],
    hours: number,
    { suffix = '', sentAt = undefined as number | undefined } = {},
  ) => {
    const written = (time: number) => new Date(time + hours * HOUR).toISOString().slice(0, 19) + suffix;
    const data = Buffer.from(times.map((time) => `s,36.57.1.1,${written(time)},tent\n`).join(''));
    const layout = detectLayout(
      data,
      { name: 'log', kind: 'message', complete: true, now: state.now },
      settings,
    );
    const chunks = [
      { ...messageChunk(data, layout, 'log'), live: true, sentAt: sentAt ? [0, sentAt] : undefined },
    ];
    const { outcomes } = etl.parse({ chunks, now: state.now, places: false, tables: false, maxRejects: 0 });
    check.observe('log', outcomes[0]);
  };
  const stream = (seconds: number, each: () => void) => {
    for (let second = 0; second < seconds; second++, state.now += SECOND) each();
  };
  return { state, notice, send, stream };
}

it.each([
  [1, /7 hours behind.*read as \+08:00 but seem to be in \+01:00.*--log-timezone.*--timezone/],
  [-5, /13 hours behind.*-05:00/],
  [5.5, /2\.5 hours behind.*\+05:30/],
  [9, /1 hour ahead.*\+09:00/],
])('reports live records that are written at the offset %d', (hours, expected) => {
  const { state, notice, send } = setUp();
  send(Array(5).fill(state.now - SECOND), hours);
  expect(notice()).toMatch(expected);
  expect(state.warnings).toEqual([notice()]);
});

it('logs once an hour, and forgets an hour after the last such record', () => {
  const { state, notice, send, stream } = setUp();
  stream(5400, () => send([state.now - 20 * SECOND], 0));
  expect([state.warnings.length, notice()]).toEqual([2, expect.stringContaining('8 hours behind')]);
  state.now += HOUR;
  expect(notice()).toBeNull();
});

it('reports the live records that follow a backlog', () => {
  const { state, notice, send, stream } = setUp();
  send([state.now - 5 * HOUR - 17 * MINUTE, state.now], 0);
  expect(notice()).toBeNull();
  stream(5, () => send([state.now], 0));
  expect(notice()).toMatch(/8 hours behind/);
});

it('says nothing of the right zone, of times that name theirs, or of an offset that no clock has', () => {
  const { state, send, stream } = setUp();
  stream(10, () => send([state.now], 8));
  stream(10, () => send([state.now - 3 * HOUR], 0, { suffix: 'Z' }));
  stream(10, () => send([state.now], 7.5));
  stream(10, () => send([state.now - 24 * HOUR], 8));
  expect(state.warnings).toEqual([]);
});

it('says nothing of an old file, or of a backlog that is being caught up with', () => {
  const { state, send, stream } = setUp();
  for (let hours = 1; hours < 12; hours++, state.now += HOUR)
    send(
      [59, 30, 0].map((minutes) => state.now - hours * HOUR - minutes * MINUTE),
      8,
    );
  for (const speed of [2, 10, 600]) {
    let made = state.now - 3 * HOUR - 7 * MINUTE;
    stream(12_000 / speed, () => send([made, made, (made = Math.min(made + speed * SECOND, state.now))], 8));
  }
  expect(state.warnings).toEqual([]);
});

it('goes by when a message was sent, and passes over one that was sent long ago', () => {
  const { state, notice, send } = setUp();
  send(Array(5).fill(state.now - 2 * HOUR), 8, { sentAt: state.now - 2 * HOUR });
  send(Array(5).fill(state.now - 2 * HOUR), 0, { sentAt: state.now - 2 * HOUR });
  expect(notice()).toBeNull();
  send(Array(5).fill(state.now - 4 * MINUTE), 0, { sentAt: state.now - 4 * MINUTE });
  expect(notice()).toMatch(/8 hours behind/);
});
