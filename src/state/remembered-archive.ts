import { createHmac } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { ArchiveSettings } from '../config/options/archive.js';
import type { TargetSettings } from '../config/options/targets.js';
import { ARCHIVE_DOCUMENT, type Documents, UnfitStore } from './store.js';
import { updateDocument } from './update-document.js';

/** What the store remembers of its archive, so that no process counts records that it would not get. No secret. */
interface RememberedArchive {
  /** The target's own name for it, by which two spellings are compared. */
  location: string;
  /** What another process must be given to reach it. A restored store lacks this, and so has to be told. */
  options?: Partial<TargetSettings> & { archive: string };
  archiveFormat: ArchiveSettings['archiveFormat'];
  keyFingerprint?: string;
}

const START_ANEW = 'To do without it, or before you name another, start once with --archive none.';

/** Tells whether two processes have the same `--archive-privacy-key`. */
export const fingerprintOf = (key: string): string =>
  createHmac('sha256', key).update('the fingerprint of this key').digest('hex').slice(0, 16);

const parse = (stored: string | null): RememberedArchive | null =>
  stored ? (JSON.parse(stored) as RememberedArchive) : null;

/** Where the store's records go and how, if anywhere. */
export const readArchive = async (documents: Documents): Promise<RememberedArchive | null> =>
  parse(await documents.get(ARCHIVE_DOCUMENT));

/** The options with which a process follows the store's archive. It is not told of a folder that it does not see. */
export async function archiveOptionsOf(documents: Documents, given?: string): Promise<object> {
  const { options, archiveFormat } = (await readArchive(documents)) ?? {};
  if (!options) return {};
  return { archiveFormat, ...(given === undefined && isInSight(options.archive) && options) };
}

const isInSight = (archive: string): boolean => archive.includes('://') || existsSync(archive);

/** For `--archive none`. Gives where the archive was. */
export async function forgetArchive(documents: Documents): Promise<string | undefined> {
  const location = (await readArchive(documents))?.location;
  if (location) await updateDocument(documents, ARCHIVE_DOCUMENT, () => '');
  return location;
}

/** For a backup. What is restored from it may be a trial, which must not write to the archive unasked. */
export async function archiveForBackup(documents: Documents): Promise<string | null> {
  const known = await readArchive(documents);
  return known && JSON.stringify({ ...known, options: undefined });
}

/** Throws unless a process archives as the store's others do. Only one that `starts` may change how that is. */
export async function agreeOnArchive(
  documents: Documents,
  ours: RememberedArchive | null,
  starts: boolean,
): Promise<void> {
  await updateDocument(documents, ARCHIVE_DOCUMENT, (stored) => {
    if (stored === '' && ours && !starts)
      throw new UnfitStore('Another process was started with --archive none. Restart this one.');
    const known = parse(stored);
    const difference = known && !(starts && ours && replaces(ours, known)) && differenceOf(known, ours);
    if (difference)
      throw new UnfitStore(`The store's records go to ${known.location}${difference} ${START_ANEW}`);
    // Masking may begin at any time.
    const isKnown =
      known?.options && known.location === ours?.location && known.keyFingerprint === ours.keyFingerprint;
    return !ours || isKnown ? undefined : JSON.stringify(ours);
  });
}

/** Another place may be named after a restore, and for a folder that has been moved or could never be made. */
const replaces = (ours: RememberedArchive, { location, options }: RememberedArchive): boolean =>
  ours.location !== location && !(options && isInSight(options.archive));

function differenceOf(known: RememberedArchive, ours: RememberedArchive | null): string | null {
  if (!ours && !known.options)
    return ', says the backup that it was restored from. To go on there, give that --archive.';
  if (!ours) return ', which this process does not see or was started before. Start it with that --archive.';
  if (ours.location !== known.location) return `, and this process has --archive ${ours.location}.`;
  if (ours.archiveFormat !== known.archiveFormat)
    return ` as ${known.archiveFormat}, and this process has --archive-format ${ours.archiveFormat}.`;
  if (!known.keyFingerprint || ours.keyFingerprint === known.keyFingerprint) return null;
  return `, masked, and this process has ${ours.keyFingerprint ? 'another' : 'no'} --archive-privacy-key.`;
}

/** The archive that these settings name; null if none. */
export async function archiveOf(settings: Partial<ArchiveSettings>): Promise<RememberedArchive | null> {
  const { archive, archiveFormat = 'csv', archivePrivacyKey: key } = settings;
  if (!archive) return null;
  const { openTarget } = await import('../connectors/targets/targets.js');
  const target = openTarget('archive', settings as ArchiveSettings);
  target.close?.();
  const isUrl = archive.includes('://') && !archive.startsWith('file://');
  return {
    location: target.location,
    options: { ...target.options, archive: isUrl ? archive : target.location },
    archiveFormat,
    keyFingerprint: key && fingerprintOf(key),
  };
}
