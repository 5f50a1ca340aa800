import { kindOf } from '../../etl/enrich/kinds/kinds.js';
import type { Inspection } from '../../etl/inspection.js';
import { printable } from '../../runtime/errors/printable.js';
import { formatTable, grouped } from '../output/table.js';

export interface Report extends Inspection {
  label: string;
  containers: string[];
  /** Whether all of the input was read, and not only its start. */
  isWhole: boolean;
  /** Why the other commands would not read it. */
  refusal?: string;
}

const KIND_WORDS = { search: 'searches', access: 'requests', wiki: 'page views', apps: 'app usage' };
const CELL_LENGTH = 40;
const VALUE_LENGTH = 100;
const LINE_LENGTH = 160;
const REJECTS_SHOWN = 8;

const shortened = (text: string, length: number): string =>
  text.length > length ? `${[...text].slice(0, length - 1).join('')}…` : text;
const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');
const inShell = (word: string): string =>
  /^[\p{L}\p{N}_@=+:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function formatReport(report: Report): string {
  const { label, refusal, layout, fields, flags } = report;
  const fieldRows = fields.map(({ field, source, value }) => [
    field,
    source || '(its place in the line)',
    shortened(value, VALUE_LENGTH),
  ]);
  return [
    `${label}\n`,
    refusal && `Refused: ${printable(refusal)}\nThe nearest reading follows.\n`,
    indented(layers(report)),
    fields.length > 0 && indented(formatTable(['Field', 'From', 'In the first record'], fieldRows)),
    ...report.tables.map(
      (table) => `First records, as the table ${table.name} would hold them:\n${indented(records(table))}`,
    ),
    outcome(report),
    layout.notices.map((notice) => `Note: ${printable(notice)}\n`).join(''),
    !refusal && `To pin this reading:\n  ${printable(flags.map(inShell).join(' '))}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

function layers({ containers, layout, zone, boards }: Report): string {
  const format = layout.framing === 'json' ? 'json' : layout.format;
  return formatTable(
    ['Layer', 'Read as'],
    [
      ['Container', containers.join(', ') || 'none'],
      ['Encoding', layout.encoding],
      ['Envelope', layout.envelopes?.join(', ') ?? 'none'],
      ['Format', `${format}, of ${KIND_WORDS[kindOf(layout)]}`],
      ['Zone', `${zone}, for times that name none`],
      ['Boards', boards.join(', ')],
    ],
  );
}

/** Without the columns that are empty in every row. */
function records({ columns, rows }: Inspection['tables'][number]): string {
  const used = columns.flatMap((_, index) => (rows.some((row) => row[index]) ? [index] : []));
  return formatTable(
    used.map((index) => columns[index]),
    rows.map((row) => used.map((index) => shortened(row[index], CELL_LENGTH))),
  );
}

function outcome({ outcomes, isWhole }: Report): string {
  const [accepted, filtered, rejected] = (['accepted', 'filtered', 'rejected'] as const).map((key) =>
    grouped(outcomes.reduce((sum, each) => sum + each[key], 0)),
  );
  const rejects = outcomes
    .flatMap((each) => each.rejects)
    .slice(0, REJECTS_SHOWN)
    .flatMap(({ line, code, message, text }) => [
      `  ${line}: ${code}: ${message}`,
      `    ${shortened(text, LINE_LENGTH)}`,
    ]);
  const summary = `${isWhole ? 'In all' : 'At its start'}: ${accepted} accepted, ${filtered} left out, ${rejected} rejected.`;
  return [summary, ...rejects].map((line) => `${printable(line)}\n`).join('');
}
