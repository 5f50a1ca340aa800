import { EventEmitter } from 'node:events';
import { engineOn } from '../../../test/support/engine.js';
import { markErasure } from '../../ranking/erasure-watch.js';
import type { Query } from '../../ranking/parameters.js';
import { type Asker, MAX_AGE_MS, ReadyLists } from './ready-lists.js';

let engine: ReturnType<typeof engineOn>;
let ready: ReadyLists;
let started: { query: Query; at: number; signal: AbortSignal }[];

beforeEach(() => {
  jest.useFakeTimers();
  engine = engineOn();
  ready = new ReadyLists(engine.ranking, MAX_AGE_MS);
  started = [];
});

afterEach(() => {
  ready.onModuleDestroy();
  jest.useRealTimers();
});

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);
const stranger = (address = '127.0.0.1', more = {}): Asker => ({
  address,
  refusal: { code: 'unauthorized', reason: '' },
  connection: new EventEmitter(),
  ...more,
});

/** Asks for a list that takes `cost` milliseconds. The result fills in with when its computing began, or the refusal. */
function ask(query: Query, cost: number, asker = stranger()) {
  const result: { from?: number; waited?: number; code?: string } = {};
  const askedAt = performance.now();
  const compute = async (signal: AbortSignal) => {
    const at = performance.now();
    started.push({ query, at, signal });
    await new Promise((resolve) => setTimeout(resolve, cost));
    return { at };
  };
  ready.get('top', query, asker, compute).then(
    ({ at }) => Object.assign(result, { from: at, waited: performance.now() - askedAt }),
    ({ code }) => Object.assign(result, { code }),
  );
  return result;
}

const rare = (index: number) => ({ at: String(index) });

it('keeps a list in use ready and under two seconds old, and stops when nobody asks', async () => {
  const answers = [];
  for (let i = 0; i < 20; i++) {
    answers.push({ askedAt: performance.now(), answer: ask({}, 200) });
    await pass(i === 0 ? 500 : 1300);
  }
  expect(answers.map(({ answer }) => answer.waited)).toEqual([200, ...Array(19).fill(0)]);
  for (const { askedAt, answer } of answers) expect(askedAt - answer.from!).toBeLessThan(2000);

  await pass(15_000);
  started = [];
  await pass(60_000);
  expect(started).toEqual([]);
});

it.each([
  ['a change of rules', () => engine.rules.block('spam', 'test')],
  ['an erasure', () => markErasure(engine.store.documents).then(() => engine.time.now++)],
  ['events that this process took', async () => engine.ranking.refresh()],
])('gives no list from before %s', async (_, change) => {
  ask({}, 100);
  await pass(150);
  await change();
  await pass(1);
  const answer = ask({}, 100);
  await pass(100);
  expect(answer).toEqual({ from: 151, waited: 100 });
});

it('stops waiting for each write when they keep coming', async () => {
  for (let i = 0; i < 600; i++) {
    engine.ranking.refresh();
    ask({}, 100);
    await pass(50);
  }
  expect(started.length * 100).toBeLessThan(0.15 * 30_000);
});

it('refuses rare questions past the bound, but not a front page or a caller with the token', async () => {
  const answers = Array.from({ length: 90 }, (_, i) => ask(rare(i), 1000));
  const [usual, trusted] = [
    ask({ window: '30m' }, 1000),
    ask(rare(99), 1000, stranger('', { refusal: null })),
  ];
  await pass(1);
  expect(answers.map(({ code }) => code)).toEqual([...Array(64).fill(undefined), ...Array(26).fill('busy')]);
  expect([usual, trusted, started.length]).toEqual([{}, {}, 2]);

  await pass(20_000);
  expect(usual.waited).toBe(1000);
  expect(answers.filter(({ code, waited }) => !code && !waited)).toEqual([]);
});

it('lets a quick list, and the slow one of another caller, pass many slow ones', async () => {
  ask(rare(99), 10);
  await pass(5000);
  const greedy = stranger();
  for (let i = 0; i < 20; i++) ask(rare(i), 1000, greedy);
  await pass(500);
  const answers = [ask(rare(99), 10), ask(rare(98), 1000)];
  await pass(2000);
  expect(answers.map(({ waited }) => waited)).toEqual([10, 1500]);
});

it('charges an address, and its /64, for work and not for what is ready', async () => {
  const answers = [];
  for (let i = 0; i < 20; i++) {
    answers.push(ask(rare(i), 1000, stranger(`2001:db8::${i + 1}`)));
    await pass(1000);
  }
  expect(answers[0]).toMatchObject({ waited: 1000 });
  expect(answers.map(({ code }) => code)).toContain('too_many_requests');

  const other = ask({}, 100, stranger('203.0.113.9'));
  await pass(100);
  const again = ask({}, 100, stranger('2001:db8::1'));
  await pass(1);
  expect([other.waited, again.waited]).toEqual([100, 0]);
});

it('stops work, begun or not, when the last who waits for it leaves', async () => {
  const [leaver, stayer] = [stranger(), stranger()];
  for (let i = 0; i < 10; i++) ask(rare(i), 1000, leaver);
  const kept = ask(rare(5), 1000, stayer);
  await pass(10);
  leaver.connection!.emit('close');
  await pass(1);
  expect(started[0].signal.aborted).toBe(true);
  await pass(5000);
  expect(started.map(({ query }) => query)).toEqual([rare(0), rare(5)]);
  expect(kept.waited).toBe(2000);
});

it('gives any number of feeds a quarter of the time', async () => {
  const feeds = Array.from({ length: 30 }, (_, i) => rare(i));
  for (const query of feeds) ask(query, 100);
  await pass(5000);
  started = [];
  for (let i = 0; i < 60; i++) {
    for (const query of feeds) ask(query, 100, stranger('', { inBackground: true }));
    await pass(500);
  }
  expect(started.length * 100).toBeLessThanOrEqual(0.26 * 30_000);
  expect(new Set(started.map(({ query }) => query.at)).size).toBe(feeds.length);
});

it("does not let one slow feed hold up the others, or carry its owner's requests past the bound", async () => {
  const feeds = Array.from({ length: 30 }, (_, i) => rare(i));
  const inBackground = stranger('', { inBackground: true });
  ask({}, 10);
  await pass(5000);
  for (const query of feeds) ask(query, 400);
  await pass(15_000);
  for (const query of feeds) ask(query, 400, inBackground);
  await pass(1000);
  const front = ask({}, 10, inBackground);
  await pass(100);
  expect(front.waited).toBeLessThan(100);

  const answers = feeds.map((query) => ask(query, 400, stranger('203.0.113.9')));
  await pass(1);
  expect(answers.map(({ code }) => code)).toContain('too_many_requests');
});
