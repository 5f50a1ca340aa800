import { type BrokerView, newest } from './metadata-client.js';

/** Brokers are named by single letters. */
const view = (address: string, lists: string, id: string, epochs: number[]): BrokerView => ({
  address,
  brokers: [...lists],
  id,
  leaders: epochs.map((epoch) => ({ address, epoch })),
  clusterId: 'cluster',
  controller: undefined,
});

it.each<[string, BrokerView, BrokerView[]]>([
  [
    'one election that the others have missed',
    view('c', 'c', 'A', [1, 0]),
    [view('a', 'ab', 'A', [0, 0]), view('b', 'ab', 'A', [0, 0])],
  ],
  ['an added partition', view('b', 'ab', 'A', [0, 0]), [view('a', 'ab', 'A', [0])]],
  ['a topic made anew since a broker was cut off', view('b', 'bc', 'B', [0]), [view('a', 'abc', 'A', [7])]],
  ['a topic deleted since then', view('b', 'bc', '', []), [view('a', 'abc', 'A', [7])]],
  ['a topic made a moment ago', view('b', 'ab', 'A', [0]), [view('a', 'ab', '', [])]],
  ['a cluster too old to give epochs', view('b', 'bc', '', [-1]), [view('a', 'abc', '', [-1])]],
])('believes the newer view of %s, whichever answers first', (_, current, outdated) => {
  for (let at = 0; at <= outdated.length; at++)
    expect(newest(outdated.toSpliced(at, 0, current))).toBe(current);
});
