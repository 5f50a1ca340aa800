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
import { type EraseSettings, Eraser, type Outcome } from '../operations/erase/erase.js';
import { type Erasure, keywordDigest, logErasure } from '../operations/erase/erasure-log.js';
import type { Ledger } from '../operations/erase/ledger.js';
import { PersonErasure, type RowsOutcome } from '../operations/erase/person-erasure.js';
import type { Scope } from '../operations/erase/scope.js';
import { didYouMean } from '../runtime/errors/nearest.js';
import { printable, quoted } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import { parseTime } from '../runtime/time/parse-time.js';
import { Zone } from '../runtime/time/zone.js';
import { joinDefinitions, readDefinitions, variantsOf } from '../state/board-definitions.js';
import {
  configuredName,
  familyOf,
  isHiddenBoard,
  KEYWORDS_BOARD,
  readVisibleBoards,
} from '../state/boards.js';
import { decodeValues, FAMILY_VALUES } from '../state/family-values.js';
import { describeDamage } from '../state/history/damage.js';
import type { StoreWithHistory } from '../state/history/history.js';
import { openStore, type StoreAddress } from '../state/open-store.js';
import { archiveLocationOf } from '../state/remembered-archive.js';
import type { Store } from '../state/store.js';
import { formatTable, grouped } from './output/table.js';

type Settings = EraseOptionSettings & EraseSettings & StoreAddress & Partial<ArchiveSettings>;

const FILES_SHOWN = 20;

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
    const own = await archiveLocationOf(store.documents);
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

/** What was asked for and stays. */
async function shortfallsOf(
  outcome: Outcome & RowsOutcome,
  scope: Scope,
  zone: Zone,
  archive?: ArchivedRows,
): Promise<string[]> {
  const masked = await archive?.countMasked();
  const consequence = scope.keywords
    ? 'That slice is left out. Put its file back and erase again, or erase the whole slice.'
    : 'That slice goes, but its part of the all-time counts stays.';
  return [
    ...[...(archive?.leftOut ?? [])].map(
      ([path, reason]) => `The archive's file ${printable(path)} is left as it is. ${reason}`,
    ),
    ...outcome.damaged.map((damage) => `${describeDamage(damage, zone)}. ${consequence}`),
    ...[...outcome.doubtful].map(
      (board) =>
        `The board ${quoted(board)} may keep counts of this person: its "once" or "where" has changed, or the archive's rows are masked or do not show what it has counted. To be sure, erase it with --board.`,
    ),
    ...(outcome.late
      ? [
          `This person is still searching. Their latest rows stay, with their counts: ${grouped(outcome.late)}. Erase again.`,
        ]
      : []),
    ...(masked
      ? [
          `The address cannot be found in masked rows, since --archive-privacy-key keeps only its network. Those of that network stay, with their counts: ${grouped(masked)}. To erase a person's, give --session.`,
        ]
      : []),
  ];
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

function archiveLines(
  { person }: Scope,
  archive: ArchivedRows | undefined,
  { rows, foreign, sole, unexplained = [] }: Outcome & RowsOutcome,
): string[] {
  if (!archive && person) return ['Only an archive tells who searched for what, so their counts stay.'];
  if (!archive) return ['Any archive is untouched, as are the records on their way to it.'];
  return [
    `Rows of the archive: ${grouped(rows)}.`,
    ...(foreign
      ? [
          `Rows that go without counts, since this store has another archive or is not known to have counted them: ${grouped(foreign)}.`,
        ]
      : []),
    ...(person ? [`Keywords that nobody else searched for: ${grouped(sole.size)}.`] : []),
    ...unexplained.map(
      (keyword) =>
        `${quoted(keyword)} keeps counts that may be other people's, with no archived row left. To erase them, give it as --keyword.`,
    ),
  ];
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return `uid ${process.getuid?.()}`;
  }
}

function describe(
  { keywords = [], person, interval, board, reimport = [] }: Scope,
  zone: Zone,
  show: (keyword: string) => string,
): string {
  return [
    ...keywords.map((keyword) => `--keyword ${show(keyword)}`),
    ...(person?.sessions ?? []).map((session) => `--session ${show(session)}`),
    ...(person?.addresses ?? []).map((address) => `--address ${show(address)}`),
    ...(interval ? [`--from ${zone.format(interval.from)} --to ${zone.format(interval.to)}`] : []),
    ...(board ? [`--board ${board}`] : []),
    ...reimport.map((file) => `--reimport ${printable(file)}`),
  ].join(' ');
}

const touched = ({ boards }: Outcome): [board: string, count: number, tallies: number][] =>
  [...boards]
    .filter(([, { count, tallies }]) => count > 0 || tallies > 0)
    .map(([board, { count, tallies }]) => [board, count, tallies]);

function report(outcome: Outcome, scope: Scope, zone: Zone, done: boolean, ofArchive: string[]): string {
  const { boards, rejects, files, otherFiles, retainedFrom } = outcome;
  const all = touched(outcome);
  const rows = all.filter(([board]) => !isHiddenBoard(board));
  const error = Math.max(0, ...[...boards.values()].map((board) => board.error));
  const lines = [
    `${done ? 'Erased' : 'Would erase'}, for ${describe(scope, zone, quoted)}:\n`,
    rows.length > 0 ? formatTable(['Board', 'Count', 'Tallies'], rows.sort()) : 'No counts.\n',
    rows.length < all.length && 'Their clicks and counts of results.',
    rejects > 0 && `Samples of rejected lines: ${grouped(rejects)}.`,
    ...files.map(
      (path) => `The position of ${printable(path)}: all of it is counted again when it is next read.`,
    ),
    ...otherFiles
      .slice(0, FILES_SHOWN)
      .map((path) => `Counts of ${printable(path)}, which is not counted again unless --reimport names it.`),
    otherFiles.length > FILES_SHOWN && `Those of ${grouped(otherFiles.length - FILES_SHOWN)} more files.`,
    retainedFrom &&
      `Slices before ${zone.format(retainedFrom)} are past --retention, so their part of the all-time counts stays.`,
    error > 0 &&
      outcome.damaged.length === 0 &&
      `These slices had dropped their rarest keywords, whose all-time counts may stay too high by ${grouped(error)}.`,
    ...ofArchive,
    scope.keywords &&
      !scope.person &&
      'Later searches for a keyword count again. To hide it for good, block it in the rules.',
    'Backups and the rules are untouched.',
    !done && 'Nothing has been changed. Add --yes to erase.',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
