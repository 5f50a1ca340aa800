import { join } from 'node:path';

export const RELEASED_ARCHIVES = join(__dirname, '../fixtures/released/archives');
export const ARCHIVE_FORMATS = ['csv', 'parquet'];
/** What scripts/write-archive-fixtures.ts put into every released archive. They lie beside the releases' folders. */
export const ARCHIVED_LOGS = ['search.log', 'events.json', 'access.log'];
