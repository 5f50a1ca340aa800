import { type NamedSource, type SourceSettings, sourceSettings } from '../../config/options/source.js';
import type { WatchSettings } from '../../config/options/watch.js';
import { checkEnvelopes } from '../../etl/unwrap/envelopes.js';
import { pause } from '../../runtime/retry/backoff.js';
import type { Source, SourceStatus } from '../source.js';
import { type ReaderContext, withSignal } from './file-reader.js';
import { PathClaims } from './path-claims.js';
import { Watcher } from './watcher.js';

const CHUNK_BYTES = 8 << 20;

export interface WatchSourceOptions extends Pick<ReaderContext, 'intake' | 'logger' | 'clock'> {
  settings: ReaderContext['settings'] & WatchSettings;
}

/** `serve --watch`. It polls, since change events are not delivered on network and container mounts. */
export class WatchSource implements Source {
  private readonly stopping = new AbortController();
  /** One for each set of reading options. */
  private readonly watchers: Watcher[];
  private readonly claims = new PathClaims();
  private running?: Promise<void>;

  constructor(private readonly options: WatchSourceOptions) {
    const { signal } = this.stopping;
    const { settings } = options;
    const groups = groupsOf(settings);
    this.watchers = groups.map(({ own, targets }, rank) => {
      const intake = withSignal(options.intake, () => signal);
      const prepare: typeof intake.prepare = (batch) =>
        intake.prepare({
          ...batch,
          chunks: batch.chunks.map((chunk) => ({ ...chunk, settings: own, live: true })),
        });
      return new Watcher({
        ...options,
        settings: { ...settings, ...own },
        intake: { ...intake, prepare },
        targets,
        ...(groups.length > 1 && { ignores: (path: string) => !this.claims.claim(path, rank) }),
        chunkBytes: CHUNK_BYTES,
        ahead: 2,
        signal,
      });
    });
  }

  start(): void {
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await Promise.all(this.watchers.map((watcher) => watcher.close()));
  }

  status(): SourceStatus {
    const all = this.watchers.map((watcher) => watcher.status());
    const incidents: Record<string, number> = {};
    for (const [code, count] of all.flatMap((each) => Object.entries(each.incidents)))
      incidents[code] = (incidents[code] ?? 0) + count;
    const trouble = all.find((each) => each.trouble)?.trouble ?? null;
    return { name: 'files', trouble, lag: all.flatMap(({ lag }) => lag), incidents };
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      for (const watcher of this.watchers) await watcher.poll();
      this.claims.endRound();
      await pause(this.options.settings.watchInterval, signal);
    }
  }
}

/** The paths that are read alike: those with options of their own first, and otherwise in their order. */
function groupsOf(settings: WatchSourceOptions['settings']): { own: SourceSettings; targets: string[] }[] {
  const isPlain = ({ own }: NamedSource): number => Number(Object.keys(own).length === 0);
  const groups = new Map<string, { own: SourceSettings; targets: string[] }>();
  for (const item of (settings.watch ?? []).toSorted((a, b) => isPlain(a) - isPlain(b))) {
    const own = sourceSettings(settings, item.own);
    checkEnvelopes(own.envelope);
    const key = JSON.stringify(own);
    groups.set(key, { own, targets: [...(groups.get(key)?.targets ?? []), item.name] });
  }
  return [...groups.values()];
}
