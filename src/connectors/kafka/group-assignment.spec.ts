import fc from 'fast-check';
import { assign, decodeAssignment, encodeAssignment } from './group-assignment.js';

const TOPICS = ['a', 'b', 'constructor'];

it('gives each partition once to each store that reads its topic, and evenly among equals', () => {
  const subscription = fc.record({
    store: fc.constantFrom('x', 'y'),
    topics: fc.subarray(TOPICS, { minLength: 1 }),
  });
  const counts = fc.array(fc.nat(9), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    fc.array(subscription, { minLength: 1, maxLength: 6 }),
    counts,
    (members, sizes) => {
      const subscribers = members.map((member, index) => ({ ...member, memberId: `m${index}` }));
      const shares = assign(subscribers, new Map(TOPICS.map((topic, index) => [topic, sizes[index]])));
      for (const store of ['x', 'y']) {
        const own = subscribers.filter((subscriber) => subscriber.store === store);
        const received = own.map(({ memberId }) => decodeAssignment(encodeAssignment(shares.get(memberId)!)));
        const wanted = TOPICS.flatMap((topic, index) =>
          own.some(({ topics }) => topics.includes(topic))
            ? [...Array(sizes[index]).keys()].map((at) => topic + at)
            : [],
        );
        expect(
          received
            .flat()
            .map(({ topic, partition }) => topic + partition)
            .sort(),
        ).toEqual(wanted);
        received.forEach((share, index) =>
          share.forEach(({ topic }) => expect(own[index].topics).toContain(topic)),
        );
        const lengths = received.map(({ length }) => length);
        if (new Set(own.map(({ topics }) => topics.join())).size > 1) continue;
        expect(Math.max(...lengths) - Math.min(...lengths)).toBeLessThanOrEqual(1);
      }
    },
  );
  fc.assert(property, { seed: 1 });
});
