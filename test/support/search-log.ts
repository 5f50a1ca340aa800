import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from './cli.js';

/** A search at noon on a day of May 2024. */
export const searchOn = (day: number, keyword: string) =>
  `s${day},36.57.1.1,202405${String(day).padStart(2, '0')}120000000,${keyword}\n`;

/** A new file, in a folder of its own. */
export function logOf(content: string, name = 'search.log') {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}
