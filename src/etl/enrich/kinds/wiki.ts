import { findByte } from '../../../runtime/bytes/heap.js';
import type { Field } from '../../parse/record.js';
import { fault, keywordTooLong, pageTooLong } from '../../parse/verdict.js';
import { type Kind, textColumns, TIME_COLUMN } from './kind.js';
import { weigh } from './weight.js';

const [PERCENT, COLON] = Buffer.from('%:');

function copyTo(target: Buffer, at: number, { bytes, start, end }: Field): void {
  while (start < end) target[at++] = bytes[start++];
}

/** Escapes that are not UTF-8 stay as they were written. */
const percentDecoded = (title: string): string =>
  title.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });

export const wikiKind: Kind = {
  table: 'pagecounts',
  columns: [
    TIME_COLUMN,
    ...textColumns('project', 'title'),
    { name: 'hits', type: 'integer' },
    { name: 'bytes', type: 'integer' },
  ],
  derived: ['keyword'],
  boards: [
    { name: 'wiki-pages', field: 'keyword' },
    { name: 'wiki-projects', field: 'project' },
  ],

  cleaner(reading) {
    const { record, layout, settings } = reading;
    const [project, title, count, bytes, keyword] = ['project', 'title', 'count', 'bytes', 'keyword'].map(
      (name) => record.field(name),
    );
    // `project:title` is put together as bytes: making strings would take most of a row's time.
    let page = Buffer.alloc(256);
    return () => {
      if (project.length === 0 || title.length === 0)
        return fault('empty_keyword', 'The project or the title is empty');
      if (project.length > settings.maxKeywordBytes) return keywordTooLong(settings.maxKeywordBytes);
      if (!layout.cleaned && findByte(title.bytes, PERCENT, title.start, title.end) < title.end)
        title.setText(percentDecoded(title.text()));
      if (title.length > settings.maxPageBytes) return pageTooLong(settings.maxPageBytes);
      if (bytes.digits() < 0) bytes.clear();
      const length = project.length + 1 + title.length;
      if (length > page.length) page = Buffer.alloc(length);
      copyTo(page, 0, project);
      page[project.length] = COLON;
      copyTo(page, project.length + 1, title);
      keyword.set(page, 0, length);
      return weigh(reading, count);
    };
  },
};
