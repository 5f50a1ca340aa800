import type { BoardsSettings } from '../config/options/board.js';
import { readingOptions } from '../config/options/reading.js';
import { resolveSettings } from '../config/settings.js';
import { detectLayout } from '../etl/detect/detection.js';
import type { FullLayout } from '../etl/detect/layout.js';
import { printable } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';

/** How the archive's rows under this header are read. The options that describe the user's own logs do not apply. */
export function tableLayout(header: Buffer, path: string, { boards, captures }: BoardsSettings): FullLayout {
  const layout: FullLayout = detectLayout(
    header,
    { name: path, complete: true, now: Date.now(), kind: 'file' },
    { ...resolveSettings(readingOptions), boards, captures, format: 'csv' },
  );
  if (!layout.cleaned) throw new Problem('unreadable_input', `${printable(path)} has lost its header.`);
  return layout;
}
