import { tableLayout } from '../../archive/table-layout.js';
import type { BoardsSettings } from '../../config/options/board.js';
import { readingOptions } from '../../config/options/reading.js';
import { resolveSettings } from '../../config/settings.js';
import { claimName, eachVisit } from '../../etl/count/once.js';
import { measureRecords } from '../../etl/decode/framing.js';
import { Etl } from '../../etl/etl.js';
import type { Row } from '../../etl/table/rows.js';
import { withScratch } from '../../runtime/bytes/scratch.js';
import type { Zone } from '../../runtime/time/zone.js';
import { configuredName } from '../../state/boards.js';
import type { FamilyValues } from '../../state/family-values.js';
import { placeKeyOf } from '../../state/tally/place.js';

/** What one row, or one visit, has added to one board. */
export interface RowCount {
  board: string;
  keyword: string;
  count: number;
  /** Where it lies. Of the rows of one visit, the archive does not tell which came first and was counted. */
  spots: { time: number; place: string }[];
}

/** Archived rows have passed the limits of the process that counted them, whatever those were. */
const ANY_BYTES = 1 << 20;

/** Counts archived rows as the boards did, without adding them to a store. */
export class Recount {
  private readonly etl: Etl;

  constructor(
    private readonly definitions: BoardsSettings,
    private readonly values: FamilyValues,
    private readonly zone: Zone,
  ) {
    const limits = { maxKeywordBytes: ANY_BYTES, maxPageBytes: ANY_BYTES };
    this.etl = new Etl({ ...resolveSettings(readingOptions), ...limits, ...definitions });
  }

  /** Of rows of one table. On a board that counts once a visitor, each count names its visit. */
  countsOf(
    rows: Row[],
    isWanted: (board: string, keyword: string, time: number) => boolean,
  ): (RowCount & { visit?: string })[] {
    if (rows.length === 0) return [];
    const { definitions, values, zone } = this;
    const layout = tableLayout(Buffer.from(`${rows[0].columns.join()}\n`), 'A file', definitions);
    const data = Buffer.concat(rows.map(({ bytes }) => bytes));
    const chunks = [
      { data, layout, lines: measureRecords(data, layout, true).lines, label: '', firstLine: 2 },
    ];
    const counts: ReturnType<Recount['countsOf']> = [];
    withScratch(() => {
      const request = { chunks, now: Date.now(), places: true, tables: false, values, maxRejects: 0 };
      for (const [board, own] of this.etl.parse(request).boards) {
        const { length, keyword, time, place, weight } = own;
        const texts = Array.from({ length: own.keywords.size }, (_, id) => own.keywords.text(id));
        for (let row = 0; row < length; row++)
          if (!isWanted(board, texts[keyword[row]], time[row])) weight[row] = 0;
        const settings = definitions.boards.get(configuredName(board)) ?? {};
        const visits = new Map<number, string>();
        eachVisit(board, own, settings, zone, (row, claim) => visits.set(row, claimName(claim)));
        for (let row = 0; row < length; row++) {
          if (weight[row] === 0) continue;
          const spots = [{ time: time[row], place: placeKeyOf(place[row]) }];
          counts.push({
            board,
            keyword: texts[keyword[row]],
            count: weight[row],
            spots,
            visit: visits.get(row),
          });
        }
      }
    });
    return counts;
  }
}
