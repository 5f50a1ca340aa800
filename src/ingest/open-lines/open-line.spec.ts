import { importingInto } from '../../../test/support/importing.js';
import { searchLine, searchLines } from '../../../test/support/ledger-intake.js';
import { testOpenLines } from '../../../test/support/open-line-properties.js';
import { Eraser } from '../../operations/erase/erase.js';
import { MemoryStore } from '../../state/memory/memory-store.js';

testOpenLines(async () => new MemoryStore(2), 25);

const open = (...keywords: string[]) => searchLines(keywords).trimEnd();

test('a finished file without a last line end counts that line at once, and not again with its end', async () => {
  const { add, counts } = importingInto();
  expect(await add('a.log', open('tent', 'snow'))).toBe(2);
  expect(await add('a.log', searchLines(['tent', 'snow']))).toBe(0);
  expect(await counts()).toEqual({ tent: 1, snow: 1 });
});

test('what was taken for the only line of a file may turn out to be its header', async () => {
  const { add, counts } = importingInto(undefined, { columns: 'keyword=1' });
  expect(await add('a.csv', 'keyw')).toBe(1);
  await add('a.csv', 'keyword,count\ntent,3\nmap,2\n');
  expect(await counts()).toEqual({ tent: 3, map: 2 });
});

test('a line without a time is taken back from the moment at which it was counted', async () => {
  const { add, counts, time } = importingInto();
  await add('a.csv', 'keyword,count\ntent,3\nsnow,12');
  time.now += 86_400;
  await add('a.csv', 'keyword,count\ntent,3\nsnow,12345\n');
  expect(await counts({ window: '1h' })).toEqual({ snow: 12345 });
  expect(await counts({ window: '2d' })).toEqual({ tent: 3, snow: 12345 });
});

test('on a board that counts once a visitor, a line does not refuse its own longer version', async () => {
  const { add, counts } = importingInto(undefined, { boards: { keywords: { once: 'session' } } });
  const text = 'session,time,keyword,note\ns1,2026-03-10 11:00:00,tent,a\ns2,2026-03-10 11:00:00,tent,bc';
  for (const rest of ['', 'd', 'de\ns1,2026-03-10 11:00:05,tent,f', 'de\ns1,2026-03-10 11:00:05,tent,fg\n'])
    await add('a.csv', text + rest);
  expect(await counts()).toEqual({ tent: 2 });
});

test('a part that was erased is not taken back twice, and the store does not keep its text', async () => {
  const { add, counts, store, settings } = importingInto();
  await add('a.log', open('tent', 'snow'));
  await new Eraser(store, settings, { keywords: ['snow'] }).run({ dryRun: false });
  expect(JSON.stringify([...(await store.shards[0].positions())])).not.toMatch(/snow|36\.57/);
  await add('a.log', searchLines(['tent', 'snowboard']));
  expect(await counts()).toEqual({ tent: 1, snowboard: 1 });
});

test('a character of GBK that is cut in two does not change how the file is read', async () => {
  const weather = '\xcc\xec\xc6\xf8\xd4\xa4\xb1\xa8';
  const bytes = Buffer.from(searchLine(weather).repeat(3), 'latin1');
  for (let cut = 1; cut <= weather.length; cut++) {
    const { add, counts } = importingInto(undefined, { encoding: 'gbk' });
    await add('a.log', bytes.subarray(0, -cut));
    await add('a.log', bytes);
    expect(await counts()).toEqual({ 天气预报: 3 });
  }
});
