import { boolean, duration, oneOf, type Options, type Settings, size, text } from '../option.js';
import type { TargetSettings } from './targets.js';

/** What `--archive none` is read as. */
export const NO_ARCHIVE = '';

export const archiveOptions = {
  archive: {
    help: "keep every enriched record in a folder, or at webhdfs://, swebhdfs:// or s3://; none ends that for the whole store (default: the store's own)",
    placeholder: 'dir|url',
    read: (value) => (value === 'none' ? NO_ARCHIVE : text(value)),
  },
  archiveFormat: {
    help: 'csv or parquet',
    needs: 'archive',
    placeholder: 'format',
    default: 'csv',
    read: oneOf('csv', 'parquet'),
  },
  archiveInterval: {
    help: "write a source's records once the oldest has waited this long",
    needs: 'archive',
    placeholder: 'duration',
    default: '10s',
    read: duration,
  },
  archiveFileSize: {
    help: 'or once this much waits, measured before compression',
    needs: 'archive',
    placeholder: 'size',
    default: '32MiB',
    read(value: unknown): number {
      if (size(value) > size('512MiB')) throw new Error('expected at most 512MiB');
      return size(value);
    },
  },
  archiveBacklog: {
    help: 'pause reading while this much waits in the store for the archive',
    needs: 'archive',
    placeholder: 'size',
    default: '256MiB',
    read: size,
  },
  archiveTimeout: {
    help: 'give up on one request to HDFS or S3 after this long, and try again',
    needs: 'archive',
    placeholder: 'duration',
    default: '1m',
    read: duration,
  },
  archivePrivacyKey: {
    help: 'archive addresses cut to their network, and sessions hashed with this secret',
    needs: 'archive',
    placeholder: 'secret',
    secret: true,
    read(value: unknown): string {
      if (text(value).length < 16)
        throw new Error('expected at least 16 characters, as from "openssl rand -hex 16"');
      return text(value);
    },
  },
  s3SingleWriter: {
    help: 'accept a server without conditional writes; only one process may then archive',
    needs: 'archive',
    default: 'false',
    read: boolean,
  },
} satisfies Options;

export type ArchiveSettings = Settings<typeof archiveOptions> & TargetSettings;
