import { join } from 'node:path';

/**
 * Where a file lies, given its path from src/. The bundle is written into this module's folder, so its `__dirname`
 * is the only one that is the same in the source, in the compiled files and in the bundle.
 */
export const sourcePath = (path: string): string => join(__dirname, '..', path);
