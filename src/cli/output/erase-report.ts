import { ArchivedRows } from '../../operations/erase/archived-rows.js';
import { type Outcome } from '../../operations/erase/erase.js';
import { type RowsOutcome } from '../../operations/erase/person-erasure.js';
import type { Scope } from '../../operations/erase/scope.js';
import { printable, quoted } from '../../runtime/errors/printable.js';
import { Zone } from '../../runtime/time/zone.js';
import { isHiddenBoard } from '../../state/boards.js';
import { describeDamage } from '../../state/history/damage.js';
import { formatTable, grouped } from './table.js';

const FILES_SHOWN = 20;

export function report(
  outcome: Outcome,
  scope: Scope,
  zone: Zone,
  done: boolean,
  ofArchive: string[],
): string {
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

export function archiveLines(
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

/** What was asked for and stays. */
export async function shortfallsOf(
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

export function describe(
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

export const touched = ({ boards }: Outcome): [board: string, count: number, tallies: number][] =>
  [...boards]
    .filter(([, { count, tallies }]) => count > 0 || tallies > 0)
    .map(([board, { count, tallies }]) => [board, count, tallies]);
