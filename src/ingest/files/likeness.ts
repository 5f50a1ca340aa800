import { asBuffer } from '../../runtime/bytes/buffer.js';
import { type Content, isBadContent } from './content.js';
import type { CountedFiles } from './counted-files.js';
import type { FileBatch } from './file-batches.js';
import type { FilePosition } from './file-position.js';
import { hasLines, LineSketch, type Overlap } from './line-sketch.js';
import type { FoundPosition } from './position-finder.js';
import { lineChecksums } from './prefix-checksums.js';

/** So many lines in common are no accident. */
export const MANY_LINES = 8;
/** Nor are so many in the same order, even without times. */
const RUN = 2 * MANY_LINES;
/** An edit of a few lines changes a file's size by less. */
const EDIT_BYTES = 1024;
const DATE_AND_TIME = /\d{1,4}[-/]\w{2,3}[-/]\d{2,4}[T :]\d\d:\d\d:\d\d[.,]?\d*/g;

export interface Examined {
  content: Content;
  found: FoundPosition;
  counted: CountedFiles;
  /** Whether its records have times of their own. Then equal lines are the same records, and otherwise may be chance. */
  isTimed(): Promise<boolean>;
  /** Reads the part that would be counted. */
  batches(): AsyncIterable<FileBatch>;
}

/** One of the `others` that has many of the lines that the file would add. */
export async function findAlike(file: Examined, others: FilePosition[]): Promise<FilePosition | undefined> {
  return (
    (await bySketches(file, others)) ??
    (await byRuns(file, others)) ??
    (file.found.stored ? undefined : byEnds(file, others))
  );
}

/** One that the file may be with every line changed, as by masking its addresses or quoting its cells. */
export async function findRewritten(
  file: Examined,
  others: FilePosition[],
): Promise<FilePosition | undefined> {
  const { opening, path } = file.found.position;
  const candidates = others.filter((other) => opening && other.opening === opening && other.path === path);
  if (candidates.length === 0) return undefined;
  let lines = 0;
  await forEachChunk(file, (chunk) => (lines += chunk.lines));
  return candidates.find((other) => other.lines === lines);
}

async function bySketches(file: Examined, others: FilePosition[]): Promise<FilePosition | undefined> {
  if (!others.some(({ sketch }) => sketch)) return undefined;
  let ours = new LineSketch();
  const texts = new Map<number, string>();
  await forEachChunk(file, (chunk) => {
    ours = ours.extend(chunk, (hash, line) => texts.set(hash, asBuffer(line).toString('latin1')));
  });
  const sample = new Map([...ours.hashes].map((hash) => [hash, texts.get(hash)!]));
  for (const other of file.counted.sharing(others, ours.hashes)) {
    if (!other.sketch) continue;
    const overlap = ours.overlap(other.sketch);
    // A log that is being written must not stop at a line or two.
    if (file.found.stored && overlap.lines.shared < Math.min(MANY_LINES, overlap.lines.more / 2)) continue;
    if (await isAlike(file, other, overlap, [sample, new Set(other.sketch.hashes)])) return other;
  }
  return undefined;
}

/** Of a file that was counted before positions had sketches, the first and last lines are known, in their order. */
async function byRuns(file: Examined, others: FilePosition[]): Promise<FilePosition | undefined> {
  const unsketched = others.filter(({ sketch }) => !sketch);
  if (unsketched.length === 0 || (!file.found.stored && (await file.isTimed()))) return undefined;
  const runs = new Map<string, FilePosition>();
  const known = new Set<number>();
  for (const other of unsketched) {
    const lines = other.checksums.ofLines(other.layout.headerBytes);
    for (let end = RUN; end <= lines.length; end++) {
      const run = lines.slice(end - RUN, end);
      if (new Set(run).size >= MANY_LINES) runs.set(run.join(), other);
    }
    for (const line of lines) known.add(line);
  }
  if (runs.size === 0) return undefined;

  let run: number[] = [];
  let alike: FilePosition | undefined;
  await forEachChunk(file, ({ data, layout }) => {
    if (!hasLines(data, layout)) return;
    for (const line of lineChecksums(data)) {
      run = known.has(line) ? [...run.slice(1 - RUN), line] : [];
      if (run.length === RUN) alike ??= runs.get(run.join());
    }
  });
  return alike;
}

/** A position's first and last lines also show a small part of a large file, which its sketch may miss. */
async function byEnds(file: Examined, others: FilePosition[]): Promise<FilePosition | undefined> {
  const { content, found, counted, isTimed } = file;
  const candidates = others.filter(({ sketch }) => !sketch?.complete);
  if (candidates.length === 0) return undefined;
  const { layout } = found.position;
  const head = asBuffer(await content.sample()).subarray(layout.headerBytes);
  if (!hasLines(head, layout)) return undefined;
  const texts = head.toString('latin1').split('\n');
  const first = new Map([...lineChecksums(head)].map((line, index) => [line, texts[index]]));
  const size = await content.size();

  const sharing = new Set(counted.sharing(candidates, first.keys()));
  for (const other of candidates) {
    const samePath = other.path === content.file.path;
    if (!samePath && !sharing.has(other)) continue;
    const theirs = new Set(other.checksums.ofLines(other.layout.headerBytes));
    const shared = new Set([...theirs].filter((line) => first.has(line)));
    const mayBeEdit = !other.sketch && samePath && Math.abs(size - other.checksums.end.offset) <= EDIT_BYTES;
    if (mayBeEdit) {
      await forEachChunk(file, ({ data }) => {
        for (const line of lineChecksums(data)) if (theirs.has(line)) shared.add(line);
      });
    }
    if (shared.size === 0 || !(mayBeEdit || (await isTimed()))) continue;
    const sizes = [first.size, theirs.size];
    const lines = { fewer: Math.min(...sizes), more: Math.max(...sizes), shared: shared.size };
    const overlap = { lines, wordings: { ...lines, equal: shared.size } };
    if (await isAlike(file, other, overlap, [first, theirs])) return other;
  }
  return undefined;
}

/** The texts of some of our lines by their hashes, and the hashes of theirs. */
type Samples = [ours: Map<number, string>, theirs: Set<number>];

async function isAlike(
  { content, isTimed }: Examined,
  other: FilePosition,
  { lines, wordings }: Overlap,
  samples: Samples,
): Promise<boolean> {
  const samePath = other.path === content.file.path;
  if (await isTimed()) {
    if (!samePath && sharesOnlyRoutine(samples, wordings.fewer)) return false;
    const half = lines.fewer / 2;
    const hasMost = samePath ? lines.shared >= half : lines.shared > half;
    return hasMost || wordings.shared >= Math.max(MANY_LINES, wordings.fewer / 10);
  }
  // Lists of bare keywords share most wordings from day to day, but seldom have them equally often.
  const hasMost = samePath ? wordings.equal > wordings.fewer / 2 : wordings.equal >= wordings.fewer * 0.8;
  const differsInALine = lines.shared >= 2 * MANY_LINES && lines.more - lines.shared <= 1;
  return differsInALine || (hasMost && wordings.equal >= Math.min(MANY_LINES, wordings.more / 2));
}

/** Two servers log the same health checks in the same seconds. But for their times, those are a line or two. */
function sharesOnlyRoutine([ours, theirs]: Samples, compared: number): boolean {
  const kinds = (lines: [number, string][]): number =>
    new Set(lines.map(([, text]) => text.replace(DATE_AND_TIME, ''))).size;
  const shared = [...ours].filter(([hash]) => theirs.has(hash));
  return kinds(shared) < Math.min(kinds([...ours]), compared) / 10;
}

/** The lines before a damaged part are all that would be counted. */
async function forEachChunk(
  { batches }: Examined,
  visit: (chunk: FileBatch['chunks'][number]) => void,
): Promise<void> {
  try {
    for await (const { chunks } of batches()) chunks.forEach(visit);
  } catch (error) {
    if (!isBadContent(error)) throw error;
  }
}
