import fc from 'fast-check';
import { archiveSettings, enqueue, idsOf, segmentOf } from '../../test/support/archive.js';
import type { Target } from '../connectors/targets/target.js';
import { WorkerPool } from '../runtime/threads/worker-pool.js';
import { MemoryStore } from '../state/memory/memory-store.js';
import type { Outbox, Segment } from '../state/store.js';
import { TableFolders } from './layout.js';
import { StreamWriter } from './stream-writer.js';

const STREAM = 'topic#0';
const FIRST_LINE = 100;
const WRITERS = 3;

type Fate = 'goes on' | 'dies before' | 'dies after';

/** A process that performs each request only when the schedule says so, and so can pause or die anywhere. */
class Process {
  private blocked: ((fate: Fate) => void)[] = [];

  async request<T>(effect: () => T | Promise<T>): Promise<T> {
    const fate = await new Promise<Fate>((resolve) => this.blocked.push(resolve));
    const result = fate === 'dies before' ? undefined : await effect();
    if (fate !== 'goes on') throw new Error('killed');
    return result as T;
  }

  async advance(fate: Fate) {
    this.blocked.shift()?.(fate);
    await new Promise(setImmediate);
  }
}

/** The least that `Target` promises: a write is seen unfinished, and a move is a copy and a deletion. */
function weakestTarget(files: Map<string, Uint8Array>, process: Pick<Process, 'request'>): Target {
  const remove = (path: string) => process.request(() => void files.delete(path));
  return {
    location: 'model',
    check: async () => undefined,
    list: (folder) =>
      process.request(() =>
        [...files.keys()]
          .filter((path) => path.startsWith(`${folder}/`))
          .map((path) => path.slice(folder.length + 1)),
      ),
    read: (path) => process.request(() => files.get(path) ?? null),
    async write(path, data) {
      await process.request(() => files.set(path, data.subarray(0, 5)));
      await process.request(() => files.set(path, data));
    },
    create: (path, data) => process.request(() => void (files.has(path) || files.set(path, data))),
    async move(from, to) {
      if (await process.request(() => files.has(from) && files.set(to, files.get(from)!))) await remove(from);
    },
    remove,
  };
}

/** A source and a store that can go back to any earlier state, together, as Redis does. */
class Timeline {
  store = new MemoryStore();
  id = 'first';
  line = FIRST_LINE;
  furthest = FIRST_LINE;
  private readonly states: { line: number; from?: number; segments: Segment[] }[] = [
    { line: FIRST_LINE, segments: [] },
  ];

  get outbox() {
    return this.store.shards[0].outbox;
  }

  async commit(lines: number) {
    await enqueue(this.store, STREAM, segmentOf(STREAM, this.line, (this.line += lines)));
    this.furthest = Math.max(this.furthest, this.line);
    const [{ from }] = await this.outbox.backlog();
    this.states.push({ line: this.line, from, segments: await this.outbox.segments(STREAM, Infinity) });
  }

  async goBack(states: number) {
    const { line, from, segments } = this.states[Math.max(0, this.states.length - 1 - states)];
    this.store = new MemoryStore();
    // A store that loses much also loses its id, and is then a new one to the archive.
    if (states > 4) this.id += '+';
    this.line = line;
    for (const segment of segments) await enqueue(this.store, STREAM, segment);
    if (from) await this.outbox.release(STREAM, segments[0].from, from);
  }
}

const SCHEDULES = {
  'race each other': { processes: [0, 1, 2], burst: 8 },
  'sleep through many commits': { processes: [0, 0, 0, 0, 0, 0, 1, 2], burst: 40 },
};

const event = ({ processes, burst }: { processes: number[]; burst: number }) =>
  fc.oneof(
    { weight: 5, arbitrary: fc.record({ commit: fc.integer({ min: 1, max: 9 }) }) },
    { weight: 1, arbitrary: fc.record({ goBack: fc.nat(8) }) },
    {
      weight: 12,
      arbitrary: fc.record({
        process: fc.constantFrom(...processes),
        requests: fc.integer({ min: 1, max: burst }),
        then: fc.constantFrom<Fate>(...Array(8).fill('goes on'), 'dies before', 'dies after'),
      }),
    },
  );

function archivedIds(files: Map<string, Uint8Array>) {
  const visible = [...files]
    .filter(([path]) => !path.startsWith('_'))
    .map(([, data]) => Buffer.from(data).toString());
  const broken = visible.filter((text) => !/^id,keyword\n(\S+,热搜\n)+$/.test(text));
  if (broken.length > 0) throw new Error(`An empty or unfinished file is visible: ${broken[0]}`);
  return visible.flatMap((text) => text.match(/^topic[^,]+/gm)!);
}

it.each(Object.entries(SCHEDULES))(
  'archives each line once when processes die and %s, and the store goes back in time',
  async (_name, shape) => {
    const settings = archiveSettings({ archiveFileSize: '2KiB' });
    const events = fc.array(event(shape), { minLength: 10, maxLength: 120, size: 'max' });
    const property = fc.asyncProperty(events, fc.boolean(), async (schedule, replayed) => {
      const files = new Map<string, Uint8Array>();
      const timeline = new Timeline();
      const step = async (process: Pick<Process, 'request'>) => {
        const outbox: Outbox = {
          backlog: () => process.request(() => timeline.outbox.backlog()),
          segments: (...args) => process.request(() => timeline.outbox.segments(...args)),
          release: (...args) => process.request(() => timeline.outbox.release(...args)),
        };
        const [backlog] = await outbox.backlog();
        const target = weakestTarget(files, process);
        const folders = new TableFolders(target, async () => []);
        const writer = new StreamWriter({ target, folders, pool: new WorkerPool(0), settings });
        if (backlog) await writer.writeOldest(timeline.id, outbox, backlog);
        return backlog !== undefined;
      };
      const processes = Array.from({ length: WRITERS }, () => new Process());
      const forEver = (process: Process): unknown =>
        step(process)
          .catch(() => null)
          .then(() => void forEver(process));
      processes.forEach(forEver);

      for (const next of schedule) {
        if ('commit' in next) await timeline.commit(next.commit);
        else if ('goBack' in next) await timeline.goBack(next.goBack);
        else {
          for (let i = 1; i < next.requests; i++) await processes[next.process].advance('goes on');
          await processes[next.process].advance(next.then);
          const ids = archivedIds(files);
          expect(new Set(ids).size).toBe(ids.length);
        }
      }

      // Kafka and files send again what the store has lost; HTTP does not.
      if (replayed) await timeline.commit(timeline.furthest - timeline.line + 1);
      for (let steps = 0; await step({ request: async (effect) => effect() }); steps++) {
        expect(steps).toBeLessThan(schedule.length + 1);
      }
      for (const process of processes) for (let i = 0; i < 30; i++) await process.advance('goes on');

      const ids = archivedIds(files);
      const counted = idsOf(STREAM, FIRST_LINE, timeline.line);
      const lostByStore = new Set(idsOf(STREAM, timeline.line, Math.max(timeline.line, timeline.furthest)));
      expect(new Set(ids).size).toBe(ids.length);
      expect(ids.filter((id) => !lostByStore.has(id)).sort()).toEqual(counted.sort());
    });
    await fc.assert(property, { seed: 20240501, numRuns: 120 });
  },
);
