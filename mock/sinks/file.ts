import { mkdir, mkdtemp, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { quoted } from '../../src/runtime/errors/printable.js';
import { messageOf, Problem } from '../../src/runtime/errors/problem.js';
import type { Sink } from './sink.js';

/** A folder, if the path is one or ends with a slash; otherwise a file, which is replaced. */
export async function openPathSink(path: string, kind: string): Promise<Sink> {
  const fail = (error: unknown): never => {
    throw new Problem('source_unavailable', `Cannot write to ${quoted(path, 200)}: ${messageOf(error)}`);
  };
  const existing = await stat(path).catch(() => undefined);
  const isFolder = existing?.isDirectory() || path.endsWith('/') || path.endsWith(sep);
  const sink = await (isFolder ? openFolder(path, kind) : openFile(path)).catch(fail);
  return { ...sink, write: (lines) => sink.write(lines).catch(fail) };
}

async function openFile(path: string): Promise<Sink> {
  const file = await open(path, 'w');
  return {
    batchBytes: 1024 * 1024,
    interval: 5,
    write: (lines) => file.writeFile(lines),
    close: () => file.close(),
  };
}

/** Each file is written in a subfolder, where a watcher does not look, and then moved in whole. */
async function openFolder(path: string, kind: string): Promise<Sink> {
  await mkdir(path, { recursive: true });
  const staging = await mkdtemp(join(path, '.mock-'));
  const run = staging.slice(-6);
  let files = 0;
  return {
    batchBytes: 32 * 1024 * 1024,
    interval: 1000,
    async write(lines) {
      const name = `${kind}-${run}-${String(++files).padStart(6, '0')}.log`;
      await writeFile(join(staging, name), lines);
      await rename(join(staging, name), join(path, name));
    },
    close: () => rm(staging, { recursive: true, force: true }),
  };
}
