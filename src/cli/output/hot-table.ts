import type { HotBoard, HotItem } from '../../client/hot-answers.js';
import { printable } from '../../runtime/errors/printable.js';
import { LABELS, WIDENED } from './ranking-table.js';
import { type Cell, formatTable } from './table.js';

export function formatHot({
  category,
  province,
  city,
  from,
  to,
  widened,
  minVisitors,
  heldBack,
  items,
}: HotBoard): string {
  const place = [province, city !== province && city].filter(Boolean).join(' ');
  const explained = items.some(({ explanation }) => explanation);
  const headings = [
    '#',
    'Keyword',
    'Heat',
    'Visitors',
    'Label',
    ...(explained ? ['Searches', 'Expected', 'Boost', 'Discounted'] : []),
    'Variants',
  ];
  const rowOf = ({
    rank,
    keyword,
    heat,
    visitors,
    label,
    pinned,
    variants,
    explanation: why,
  }: HotItem): Cell[] => [
    rank,
    keyword,
    String(heat),
    visitors,
    [label && LABELS[label], pinned && 'pinned'].filter(Boolean).join(', '),
    ...(why
      ? [
          why.searches,
          Math.round(why.expected),
          why.boost.toFixed(1),
          Object.values(why.discounted).reduce((a, b) => a + b),
        ]
      : []),
    variants.join(' | '),
  ];
  return [
    `${printable(['hot', category, place].filter(Boolean).join(' · '))}\n${from} to ${to}\n`,
    widened ? `${WIDENED}\n` : '',
    items.length > 0 ? formatTable(headings, items.map(rowOf)) : 'Nothing to rank.\n',
    heldBack > 0
      ? `Held back for having fewer than ${minVisitors} visitors (--min-visitors): ${heldBack}\n`
      : '',
  ].join('');
}
