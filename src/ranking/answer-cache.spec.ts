import { setImmediate } from 'node:timers/promises';
import { AnswerCache } from './answer-cache.js';
import { Cache } from './counting/cache.js';

const planOf = (compute: () => Promise<string>) => async () => ({ signature: 'same', compute });

it('answers those who joined a computation whose own caller has left', async () => {
  const [answers, cache] = [new AnswerCache(50), new Cache(1 << 20)];
  const ask = ({ signal }: AbortController) => {
    const compute = async () => {
      await setImmediate();
      signal.throwIfAborted();
      return 'list';
    };
    return answers.answer(cache, 'key', planOf(compute), signal);
  };
  const callers = Array.from({ length: 4 }, () => new AbortController());
  const asked = Promise.allSettled(callers.map(ask));
  for (const caller of callers.slice(0, 2)) caller.abort('left ' + callers.indexOf(caller));
  expect(await asked).toEqual([
    { status: 'rejected', reason: 'left 0' },
    { status: 'rejected', reason: 'left 1' },
    { status: 'fulfilled', value: 'list' },
    { status: 'fulfilled', value: 'list' },
  ]);
});

it('tries once for all who wait when the store fails', async () => {
  const [answers, cache] = [new AnswerCache(50), new Cache(1 << 20)];
  let tries = 0;
  const plan = planOf(() => Promise.reject(new Error(`try ${++tries}`)));
  const ask = () => answers.answer(cache, 'key', plan, new AbortController().signal).catch(String);
  expect(await Promise.all([ask(), ask(), ask()])).toEqual(Array(3).fill('Error: try 1'));
});
