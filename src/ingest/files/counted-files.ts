import { sourceKind } from '../position.js';
import type { Intake, Position } from '../source.js';
import { decodePosition, type FilePosition } from './file-position.js';

export interface CountedFile {
  source: string;
  stored: Position;
  position: FilePosition;
}

/** All files that have been counted, for a new one to be compared with. It asks the store once, when first needed. */
export class CountedFiles {
  private files = new Map<string, CountedFile>();
  private current = false;
  /** Positions by the hashes of their sketches and the checksums of their first and last lines. */
  private readonly index = new Map<number, FilePosition[]>();
  private readonly indexed = new Set<FilePosition>();

  constructor(private readonly intake: Pick<Intake, 'positions'>) {}

  async list(): Promise<CountedFile[]> {
    if (!this.current) {
      const positions = [...(await this.intake.positions())].filter(([name]) => sourceKind(name) === 'file');
      this.files = new Map(positions.map(([source, stored]) => [source, this.decoded(source, stored)]));
      this.current = true;
      this.index.clear();
      this.indexed.clear();
    }
    return [...this.files.values()].filter(({ position }) => !position.erased);
  }

  /** Those of the `positions` that have any of these lines. It spares comparing every file with every other. */
  sharing(positions: FilePosition[], lines: Iterable<number>): FilePosition[] {
    const { index, indexed } = this;
    for (const position of positions.filter((each) => !indexed.has(each))) {
      indexed.add(position);
      for (const line of [
        ...(position.sketch?.hashes ?? []),
        ...position.checksums.ofLines(position.layout.headerBytes),
      ])
        (index.get(line) ?? index.set(line, []).get(line)!).push(position);
    }
    const found = new Set([...lines].flatMap((line) => index.get(line) ?? []));
    return positions.filter((position) => found.has(position));
  }

  /** Told of this process's own commits. */
  note(file: CountedFile): void {
    this.files.set(file.source, file);
  }

  /** Makes the next `list` ask the store again. */
  expire(): void {
    this.current = false;
  }

  private decoded(source: string, stored: Position): CountedFile {
    const known = this.files.get(source);
    return known?.stored.checkpoint === stored.checkpoint
      ? known
      : { source, stored, position: decodePosition(stored) };
  }
}
