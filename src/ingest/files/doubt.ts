import { stat } from 'node:fs/promises';
import type { FullLayout } from '../../etl/detect/layout.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { compare } from './comparison.js';
import { type Content, type OpenFile, withContent } from './content.js';
import { dayOf, type FilePosition, namedForOtherTimes } from './file-position.js';
import { isArchiveFile } from './fingerprint.js';
import { type Examined, findAlike, findRewritten, MANY_LINES } from './likeness.js';
import { liveName } from './listing.js';

/** A file may be a new one, or an edit or a copy of one that was counted. Only the user can say. */
export class Doubt extends Problem {
  constructor(file: OpenFile, { reason, counted, advice }: Evidence) {
    const path = printable(counted.path);
    const other =
      counted.path === file.path ? 'the file that was counted under this name' : `${path}, which was counted`;
    advice ??=
      'If its records are other ones, import or ship it with --as-new. ' +
      `If it replaces a file that was imported, begin with "hotsearch erase --reimport ${path}".`;
    super('conflict', `${file.label} was not counted: ${reason} ${other}. ${advice}`);
  }
}

interface Evidence {
  /** Words that the name of the counted file completes. */
  reason: string;
  counted: FilePosition;
  /** The ways on, if they are not those for an edit or a copy. */
  advice?: string;
  /** The file plainly continues a counted one, and only what follows is in doubt. */
  ofRest?: boolean;
}

/** Why it is not plain what of a file is new; undefined if it is. */
export async function evidenceOfDoubt(file: Examined): Promise<Evidence | undefined> {
  const { stored, relation, position } = file.found;
  if (!stored) return asEdit(file);
  if (isGivenOtherDay(file)) return { reason: '--log-date gives it another date than', counted: position };
  return relation.kind === 'shorter' ? asBeginning(file) : ((await asCopy(file)) ?? asJoined(file));
}

/** It may be that day's report, or the same report with its date put right. */
function isGivenOtherDay({ content, found }: Examined): boolean {
  const day = content.options.settings.logDate && dayOf(found.asNew!.position.layout);
  return Boolean(day) && day !== dayOf(found.position.layout);
}

/** It ends sooner than a counted file. That is plain for the same file as it once was, and for logrotate's copy. */
async function asBeginning({ content, found, isTimed }: Examined): Promise<Evidence | undefined> {
  const { position, relation } = found;
  const { path } = content.file;
  if (path !== position.path && relation.kind === 'shorter') {
    const { offset, sum } = relation.end;
    const wasRead = position.earlierEnds?.some((end) => end.offset === offset && end.sum === sum);
    const isSameLog = liveName(path) === liveName(position.path);
    if (liveName(path) === position.path || (wasRead && isSameLog)) return undefined;
    if ((wasRead || (isSameLog && liveName(path) !== path)) && (await isTimed())) return undefined;
  }
  return { reason: 'it is the same as the beginning of', counted: position };
}

/** It holds all of a counted file. Without times, and with that file still in its place, it may be another day's. */
async function asCopy({ content, found: { position }, isTimed }: Examined): Promise<Evidence | undefined> {
  if (content.packed || liveName(content.file.path) === liveName(position.path)) return undefined;
  if (!(await liesBeside(content, position)) || (await isTimed())) return undefined;
  return { reason: 'it has no times, and has all the lines of', counted: position };
}

/** Whether the counted file is still in its place, and this is not merely another name for it. */
async function liesBeside({ file, options }: Content, position: FilePosition): Promise<boolean> {
  if (file.archive !== undefined) return position.path.startsWith(`${file.archive}/`);
  const [ours, theirs] = await Promise.all(
    [file.path, position.path].map((path) => stat(path).catch(() => undefined)),
  );
  if (!ours || !theirs || (ours.ino === theirs.ino && ours.dev === theirs.dev)) return false;
  const isUnchanged = async (original: Content): Promise<boolean> =>
    !original.packed && (await compare(original, position)).kind === 'continues';
  return withContent(position.path, options, isUnchanged).catch(() => false);
}

/** It continues no counted file, but may have many of the lines of one, in any order. */
async function asEdit(file: Examined): Promise<Evidence | undefined> {
  const { content, found } = file;
  if (isArchiveFile(content.file.path)) return undefined;
  if (found.resembles && found.resembles.checksums >= 2 * MANY_LINES)
    return { reason: 'it begins with many of the lines of', counted: found.resembles.position };
  const others = await othersOf(file);
  const alike = await findAlike(file, others);
  if (alike) return { reason: 'it has many of the lines of', counted: alike };
  const original = await findRewritten(file, others);
  return original && { reason: 'it has the first times and the number of lines of', counted: original };
}

/** It continues a counted file, perhaps with another: `cat a.log b.log`. */
async function asJoined(file: Examined): Promise<Evidence | undefined> {
  if (isArchiveFile(file.content.file.path)) return undefined;
  const alike = await findAlike(file, await othersOf(file));
  return alike && { reason: 'it goes on with many of the lines of', counted: alike, ofRest: true };
}

async function othersOf({ found, counted }: Examined): Promise<FilePosition[]> {
  const ours = found.position.layout;
  const isOfOtherDay = (layout: FullLayout): boolean =>
    namedForOtherTimes(layout, ours) ||
    (layout.time !== undefined && ours.time !== undefined && layout.time !== ours.time);
  return (
    (await counted.list())
      // Another process may have begun this very file.
      .filter(({ source }) => source !== found.source)
      .map(({ position }) => position)
      .filter(({ path, layout }) => !isArchiveFile(path) && !isOfOtherDay(layout))
  );
}
