import fc from 'fast-check';
import { DAY, Zone } from './zone.js';

const at = (time: string) => Date.parse(time) / 1000;

describe('Zone', () => {
  it.each([
    ['America/New_York', '2026-03-08T12:00:00-04:00', '2026-03-08T00:00:00-05:00', 23],
    ['America/New_York', '2026-11-01T12:00:00-05:00', '2026-11-01T00:00:00-04:00', 25],
    ['America/Santiago', '2026-09-06T12:00:00-03:00', '2026-09-06T01:00:00-03:00', 23],
    ['Asia/Kathmandu', '2026-03-08T23:59:59+05:45', '2026-03-08T00:00:00+05:45', 24],
    ['-03:30', '2026-03-08T00:00:00-03:30', '2026-03-08T00:00:00-03:30', 24],
  ])('in %s, the day of %s begins at %s and has %d hours', (name, time, start, hours) => {
    const zone = new Zone(name);
    expect(zone.format(zone.floor(at(time), DAY))).toBe(start);
    expect((zone.next(at(time), DAY) - at(start)) / 3600).toBe(hours);
  });

  it('has the offsets that Intl has for the default zone, before and since they became fixed', () => {
    const [known, asked] = [new Zone('Asia/Shanghai'), new Zone('PRC')];
    const days = Array.from({ length: 3000 }, (_, index) => index * 16.5 * DAY);
    expect(days.map((time) => known.offsetAt(time))).toEqual(days.map((time) => asked.offsetAt(time)));
    expect(known.offsetAt(at('1991-07-01T00:00:00Z'))).toBe(9 * 3600);
  });

  it('reads a repeated time as the first, and a skipped one as after the gap', () => {
    const zone = new Zone('America/New_York');
    expect(zone.fromWall(at('2026-11-01T01:30:00Z'))).toBe(at('2026-11-01T01:30:00-04:00'));
    expect(zone.fromWall(at('2026-03-08T02:30:00Z'))).toBe(at('2026-03-08T03:30:00-04:00'));
  });

  it('puts every moment inside its step, and prints it as Intl does', () => {
    const zones = ['Asia/Shanghai', 'Europe/London', 'America/Havana', 'Australia/Lord_Howe'].map(
      (name) => new Zone(name),
    );
    const nearChange = fc
      .constantFrom('2026-03-08T05:00Z', '2026-11-01T05:00Z', '2026-10-25T01:00Z', '2026-04-04T15:00Z')
      .map(at);
    const time = fc
      .tuple(nearChange, fc.integer({ min: -DAY, max: DAY }))
      .map(([change, shift]) => change + shift);
    fc.assert(
      fc.property(
        fc.constantFrom(...zones),
        time,
        fc.constantFrom(10, 600, 3600, DAY),
        (zone, moment, step) => {
          expect(zone.floor(moment, step)).toBeLessThanOrEqual(moment);
          expect(zone.next(moment, step)).toBeGreaterThan(moment);
          const wall = new Date(moment * 1000).toLocaleString('sv', { timeZone: zone.name });
          expect([zone.format(moment).slice(0, 19), at(zone.format(moment))]).toEqual([
            wall.replace(' ', 'T'),
            moment,
          ]);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});
