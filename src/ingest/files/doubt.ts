import { stat } from 'node:fs/promises';
import { printable } from '../../errors/printable.js';
import { Problem } from '../../errors/problem.js';
import { compare } from './comparison.js';
import { type Content, isBadContent, type OpenFile, withContent } from './content.js';
import type { CountedFiles } from './counted-files.js';
import type { FileBatch } from './file-batches.js';
import { type FilePosition, namedForOtherTimes } from './file-position.js';
import { isArchiveFile } from './fingerprint.js';
import { hasLines, type LineSketch, type Overlap } from './line-sketch.js';
import { liveName } from './listing.js';
import type { FoundPosition } from './position-finder.js';
import { lineChecksums } from './prefix-checksums.js';

/** So many lines in common are no accident. */
const MANY_LINES = 8;
/** An edit of a few lines changes a file's size by less. */
const EDIT_BYTES = 1024;

/** A file may be a new one, or an edit or a copy of one that was counted. Only the user can say. */
export class Doubt extends Problem {
  constructor(file: OpenFile, { reason, counted }: Evidence) {
    const path = printable(counted.path);
    const other =
      counted.path === file.path ? 'the file that was counted under this name' : `${path}, which was counted`;
    super(
      'conflict',
      `${file.label} was not counted: ${reason} ${other}. If its records are other ones, import or ship it with --as-new. ` +
        `If it replaces that file, begin with "hotsearch erase --reimport ${path}".`,
    );
  }
}

interface Evidence {
  /** Words that the name of the counted file completes. */
  reason: string;
  counted: FilePosition;
}

export interface Examined {
  content: Content;
  found: FoundPosition;
  counted: CountedFiles;
  /** Whether its records have times of their own. Then equal lines are the same records, and otherwise may be chance. */
  isTimed(): Promise<boolean>;
  /** Reads it from its start. */
  batches(): AsyncIterable<FileBatch>;
}

/** Why it is not plain what of a file is new; undefined if it is. */
export async function evidenceOfDoubt(file: Examined): Promise<Evidence | undefined> {
  const { stored, relation } = file.found;
  if (!stored) return asEdit(file);
  return relation.kind === 'shorter' ? asBeginning(file) : asCopy(file);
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
  const { content, found, counted } = file;
  if (isArchiveFile(content.file.path)) return undefined;
  if (found.resembles && found.resembles.checksums >= 2 * MANY_LINES)
    return { reason: 'it begins with many of the lines of', counted: found.resembles.position };

  const others = (await counted.list())
    // Another process may have begun this very file.
    .filter(({ source }) => source !== found.source)
    .map(({ position }) => position)
    .filter(({ path, layout }) => !isArchiveFile(path) && !namedForOtherTimes(layout, found.position.layout));
  const alike = (await bySketches(file, others)) ?? (await byEnds(file, others));
  return alike && { reason: 'it has many of the lines of', counted: alike };
}

async function bySketches(
  { content, counted, batches, isTimed }: Examined,
  others: FilePosition[],
): Promise<FilePosition | undefined> {
  if (!others.some(({ sketch }) => sketch)) return undefined;
  let ours: LineSketch | undefined;
  // The lines before a damaged part are all that would be counted.
  await forEachUntilDamage(batches(), ({ position }) => (ours = position.sketch));
  for (const other of counted.sharing(others, ours?.hashes ?? [])) {
    if (!other.sketch || !ours) continue;
    if (isAlike(ours.overlap(other.sketch), await isTimed(), other.path === content.file.path)) return other;
  }
  return undefined;
}

/**
 * A position's checksums also give away its first and last lines. They show a small part of a large file, which its
 * sketch may miss, and are all there is of a file that was counted before positions had sketches.
 */
async function byEnds(
  { content, found, counted, batches, isTimed }: Examined,
  others: FilePosition[],
): Promise<FilePosition | undefined> {
  const candidates = others.filter(({ sketch }) => !sketch?.complete);
  if (candidates.length === 0) return undefined;
  const { layout } = found.position;
  const head = (await content.sample()).subarray(layout.headerBytes);
  if (!hasLines(head, layout)) return undefined;
  const [size, first] = [await content.size(), new Set(lineChecksums(head))];

  const sharing = new Set(counted.sharing(candidates, first));
  for (const other of candidates) {
    const samePath = other.path === content.file.path;
    if (!samePath && !sharing.has(other)) continue;
    const theirs = other.checksums.ofLines(other.layout.headerBytes);
    const shared = new Set([...theirs].filter((line) => first.has(line)));
    const mayBeEdit = !other.sketch && samePath && Math.abs(size - other.checksums.end.offset) <= EDIT_BYTES;
    if (mayBeEdit) {
      await forEachUntilDamage(batches(), ({ chunks }) => {
        for (const { data } of chunks)
          for (const line of lineChecksums(data)) if (theirs.has(line)) shared.add(line);
      });
    }
    if (shared.size === 0 || !(mayBeEdit || (await isTimed()))) continue;
    const sizes = [first.size, theirs.size];
    const lines = { fewer: Math.min(...sizes), more: Math.max(...sizes), shared: shared.size };
    if (isAlike({ lines, wordings: { ...lines, equal: shared.size } }, await isTimed(), samePath))
      return other;
  }
  return undefined;
}

function isAlike({ lines, wordings }: Overlap, timed: boolean, samePath: boolean): boolean {
  if (timed) {
    const half = lines.fewer / 2;
    const hasMost = samePath ? lines.shared >= half : lines.shared > half;
    return hasMost || wordings.shared >= Math.max(MANY_LINES, wordings.fewer / 10);
  }
  // Lists of bare keywords share most wordings from day to day, but seldom have them equally often.
  const hasMost = samePath ? wordings.equal > wordings.fewer / 2 : wordings.equal >= wordings.fewer * 0.8;
  const differsInALine = lines.shared >= 2 * MANY_LINES && lines.more - lines.shared <= 1;
  return differsInALine || (hasMost && wordings.equal >= Math.min(MANY_LINES, wordings.more / 2));
}

async function forEachUntilDamage(
  batches: AsyncIterable<FileBatch>,
  visit: (batch: FileBatch) => void,
): Promise<void> {
  try {
    for await (const batch of batches) visit(batch);
  } catch (error) {
    if (!isBadContent(error)) throw error;
  }
}
