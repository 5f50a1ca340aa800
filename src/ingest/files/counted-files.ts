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

  constructor(private readonly intake: Pick<Intake, 'positions'>) {}

  async list(): Promise<CountedFile[]> {
    if (!this.current) {
      const positions = [...(await this.intake.positions())].filter(([name]) => sourceKind(name) === 'file');
      this.files = new Map(positions.map(([source, stored]) => [source, this.decoded(source, stored)]));
      this.current = true;
    }
    return [...this.files.values()].filter(({ position }) => !position.erased);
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
