import { isIP } from 'node:net';
import { userInfo } from 'node:os';
import { archiveOptions, type ArchiveSettings } from '../config/options/archive.js';
import type { BoardsSettings } from '../config/options/board.js';
import type { EraseOptionSettings } from '../config/options/erase.js';
import { resolveSettings } from '../config/settings.js';
import { openTarget } from '../connectors/targets/targets.js';
import { isDefined, keywordNormaliser, knownBoards } from '../etl/count/catalog.js';
import { storedSpellings } from '../moderation/stored-spellings.js';
import { ArchivedRows } from '../operations/erase/archived-rows.js';
import { Eraser, type Outcome } from '../operations/erase/erase.js';
import { type Erasure, keywordDigest, logErasure } from '../operations/erase/erasure-log.js';
import type { Ledger } from '../operations/erase/ledger.js';
import { PersonErasure, type RowsOutcome } from '../operations/erase/person-erasure.js';
import type { EraseSettings, Scope } from '../operations/erase/scope.js';
import { didYouMean } from '../runtime/errors/nearest.js';
import { printable, quoted } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import { parseTime } from '../runtime/time/parse-time.js';
import { Zone } from '../runtime/time/zone.js';
import { joinDefinitions, readDefinitions, variantsOf } from '../state/board-definitions.js';
import { configuredName, familyOf, KEYWORDS_BOARD, readVisibleBoards } from '../state/boards.js';
import { decodeValues, FAMILY_VALUES } from '../state/family-values.js';
import type { StoreWithHistory } from '../state/history/history.js';
import { openStore, type StoreAddress } from '../state/open-store.js';
import { readArchive } from '../state/remembered-archive.js';
import type { Store } from '../state/store.js';
import { archiveLines, describe, report, shortfallsOf, touched } from './output/erase-report.js';

type Settings = EraseOptionSettings & EraseSettings & StoreAddress & Partial<ArchiveSettings>;

const wrongCall = (message: string): Problem => new Problem('invalid_option', message);
const unstated = (): Problem =>
  wrongCall(
    'Say on the command line what to erase: --keyword, --session, --address, or --from and --to, or --board.',
  );

export async function runErase(settings: Settings, flagged: string[]): Promise<number> {
  const zone = new Zone(settings.timezone);
  // A config file that is shared with `top` may name a board, which must not be enough to erase it.
  const isStated = flagged.some((key) =>
    ['keyword', 'session', 'address', 'from', 'to', 'board'].includes(key),
  );
  if (!isStated && !settings.reimport) throw unstated();
  const scope = readScope(settings, zone);
  // Here `--archive none` only leaves the archive alone.
  const store = await openStore({ ...settings, archive: undefined }, { existing: true });
  const archiving = { ...resolveSettings(archiveOptions), ...settings } as Settings & ArchiveSettings;
  const isOfRows =
    Boolean(scope.keywords ?? (scope.reimport && scope.interval)) && !scope.board && settings.archive !== '';
  let target: ReturnType<typeof openTarget> | undefined;
  try {
    const own = (await readArchive(store.documents))?.location;
    if (isOfRows && own && !settings.archive)
      throw wrongCall(
        `The store's records are also in ${own}. Give --archive to reach it, or --archive none to leave it.`,
      );
    if (isOfRows && scope.person && !settings.archive)
      throw wrongCall(
        'Only an archive tells what a person has counted. Give --archive, or --archive none to erase just the session or address where a board ranks it.',
      );
    if (isOfRows && settings.archive) target = openTarget('archive', archiving);
    const archive = target && new ArchivedRows(store, target, archiving, scope, own === target.location);
    const other = target && own !== target.location ? own : undefined;
    if (await archive?.isMissing())
      throw wrongCall(
        `${printable(target!.location)} holds no archive. ${other ? `The store's own is ${other}.` : 'To do without one, give --archive none.'}`,
      );
    await archive?.check();
    await checkBoard(store, settings);
    const eraser = new Eraser(store, settings, scope);
    // Given only a file, this names the interval that holds its counts.
    await eraser.check();
    if (!isStated) throw unstated();
    if (settings.yes) await store.history.checkOwner();
    const dryRun = !settings.yes;
    const person =
      archive &&
      scope.person &&
      (await PersonErasure.plan(store, archive, scope.person, {
        configs: await configsOf(store, settings, flagged),
        zone,
        dryRun,
      }));
    const outcome = dryRun
      ? await preview(eraser, archive, person)
      : await eraseAndLog(store, eraser, scope, logEntry(scope, settings, zone, archive), archive, person);
    const ofArchive = archiveLines(scope, archive, outcome);
    if (other) ofArchive.push(`The store's own archive, ${other}, is untouched.`);
    if (!archive && scope.reimport && own)
      ofArchive.push('It keeps the old rows beside the new ones, so a rebuild would count both.');
    process.stdout.write(report(outcome, scope, zone, Boolean(settings.yes), ofArchive));
    const shortfalls = await shortfallsOf(outcome, scope, zone, archive);
    for (const line of shortfalls) process.stderr.write(`hotsearch: ${line}\n`);
    return shortfalls.length > 0 ? 1 : 0;
  } finally {
    target?.close?.();
    await store.close();
  }
}

function readScope(
  { keyword, session = [], address = [], from, to, board, reimport }: Settings,
  zone: Zone,
): Scope {
  if ((from === undefined) !== (to === undefined)) throw wrongCall('Give both --from and --to.');
  const read = (flag: string, value: string): number => {
    const ms = parseTime(value, zone);
    if (ms !== undefined) return ms / 1000;
    throw wrongCall(
      `Bad value ${quoted(value)} for ${flag}: expected a time such as 2026-03-01 or 2026-03-01T08:00.`,
    );
  };
  const interval = from && to ? { from: read('--from', from), to: read('--to', to) } : undefined;
  if (interval && interval.from >= interval.to)
    throw wrongCall('--from must be before --to, which is not included.');
  if (session.length + address.length === 0) return { keywords: keyword, interval, board, reimport };
  if (keyword || interval || board || reimport)
    throw wrongCall('--session and --address go with no other thing to erase.');
  const bad = address.find((each) => !isIP(each)) ?? session.find((each) => ['', '-'].includes(each));
  if (bad !== undefined) throw wrongCall(`${quoted(bad)} is no session or address of one person.`);
  return { keywords: [], person: { sessions: session, addresses: address } };
}

async function checkBoard(store: Store, settings: Settings): Promise<void> {
  const { board } = settings;
  const stored = [...(await readVisibleBoards(store)).keys()];
  const known = [...new Set([...knownBoards(settings), ...stored, ...stored.map(configuredName)])];
  if (board === undefined || known.includes(board)) return;
  // A member whose counts are gone may still have its place, if an erasure was cut short.
  const { family = '', value = '' } = familyOf(board) ?? {};
  if (
    decodeValues(await store.documents.get(FAMILY_VALUES))
      .get(family)
      ?.has(value)
  )
    return;
  throw new Problem('unknown_board', `There is no board ${quoted(board)}.${didYouMean(board, known)}`);
}

/** How the boards have counted: as the store remembers, and as the config says. Throws if neither tells. */
async function configsOf(store: Store, settings: Settings, flagged: string[]): Promise<BoardsSettings[]> {
  const known = await readDefinitions(store.documents);
  if (!known && settings.boards.size === 0 && !flagged.includes('boards'))
    throw wrongCall(
      "The store has not noted how its boards count. Give its config, or --boards '{}' if it has none.",
    );
  // The store's own definitions come last, and so hold wherever a board's meaning differs.
  const given = settings.boards.size > 0 ? joinDefinitions(known, settings) : known;
  const definitions = joinDefinitions(given, known ?? settings);
  const unknown = [...(await readVisibleBoards(store)).keys()].find(
    (board) => !isDefined(board, definitions),
  );
  if (!unknown) return variantsOf(definitions);
  throw wrongCall(
    `Nothing tells what the board ${quoted(configuredName(unknown))} counts. Give the config that defines it, or first erase it with --board.`,
  );
}

async function preview(
  eraser: Eraser,
  archive?: ArchivedRows,
  person?: PersonErasure,
): Promise<Outcome & RowsOutcome> {
  if (person) return person.preview((ledger) => eraser.run({ dryRun: true, ledger }));
  return { ...(await eraser.run({ dryRun: true })), rows: (await archive?.count()) ?? 0 };
}

function logEntry(
  scope: Scope,
  settings: Settings,
  zone: Zone,
  archive?: ArchivedRows,
): Omit<Erasure, 'erased'> {
  const normalise = keywordNormaliser(KEYWORDS_BOARD, settings);
  const left = archive ? [] : (scope.keywords ?? []).flatMap((each) => storedSpellings(each, normalise));
  return {
    at: new Date().toISOString(),
    user: userName(),
    scope: describe(scope, zone, keywordDigest),
    rowsLeft: [...new Set(left.map(keywordDigest))],
  };
}

async function eraseAndLog(
  store: StoreWithHistory,
  eraser: Eraser,
  scope: Scope,
  entry: Omit<Erasure, 'erased'>,
  archive?: ArchivedRows,
  person?: PersonErasure,
): Promise<Outcome & RowsOutcome> {
  const { documents, history } = store;
  const eraseCounts = (ledger?: Ledger, earlier?: Outcome): Promise<Outcome> =>
    store.durably(async () => {
      if (!earlier) await logErasure(documents, { ...entry, erased: null });
      const done = await eraser.run({ dryRun: false, ledger, earlier });
      await history.purge();
      return done;
    });
  const eraseRows = async (): Promise<RowsOutcome> => ({ rows: (await archive?.erase()) ?? 0 });
  // An interval's rows go first, because a worker that watches a file archives it again once its position is forgotten.
  const outcome = person
    ? await person.run(eraseCounts)
    : scope.keywords
      ? { ...(await eraseCounts()), ...(await eraseRows()) }
      : { ...(await eraseRows()), ...(await eraseCounts()) };
  const erased = new Map<string, number>();
  for (const [board, count] of touched(outcome)) {
    // A member's value may be the person.
    const name = scope.person ? board.split(':')[0] : board;
    erased.set(name, (erased.get(name) ?? 0) + count);
  }
  await store.durably(() => logErasure(documents, { ...entry, erased: Object.fromEntries(erased) }));
  return outcome;
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return `uid ${process.getuid?.()}`;
  }
}
