import type { Parsed, ParseRequest } from './chunk.js';
import { checkDefinitions } from './count/definitions.js';
import type { EtlSettings, FullLayout } from './detect/layout.js';
import { Locator } from './enrich/geography/locator.js';
import { parseChunk } from './parse/chunk-parser.js';
import { newOutput, RecordParser, type Wanted } from './parse/record-parser.js';
import { checkEnvelopes } from './unwrap/envelopes.js';

const MAX_PARSERS = 32;

/** Turns chunks of logs into the rows of boards and tables. It reads no clock and no store. */
export class Etl {
  private readonly parsers = new Map<string, RecordParser>();

  /** Throws a Problem for settings that cannot work. */
  constructor(private readonly settings: EtlSettings) {
    checkDefinitions(settings);
    checkEnvelopes(settings.envelope);
    if (settings.xdb) Locator.using(settings.xdb);
  }

  parse(request: ParseRequest): Parsed {
    // Blank lines hold no records, and few records are shorter than 16 bytes.
    const lines = request.chunks.reduce(
      (sum, chunk) => sum + Math.min(chunk.lines, chunk.data.length >> 4),
      0,
    );
    const output = newOutput(lines);
    const used = new Set<RecordParser>();
    const byLayout = new WeakMap<FullLayout, RecordParser>();
    const parserOf = (layout: FullLayout): RecordParser => {
      const parser = byLayout.get(layout) ?? this.parserFor(layout, request);
      if (!used.has(parser)) parser.writeTo(output, request.now);
      byLayout.set(layout, parser);
      used.add(parser);
      return parser;
    };
    const outcomes = request.chunks.map((chunk) =>
      parseChunk(chunk, parserOf, this.settings, request.maxRejects),
    );
    for (const parser of used) parser.release();
    for (const rows of output.boards.values()) rows.finish();
    return {
      boards: new Map([...output.boards].filter(([, rows]) => rows.length > 0)),
      outcomes,
      tables: [...output.tables.values()].map((table) => table.finish()),
      newest: output.newest,
    };
  }

  private parserFor(layout: FullLayout, { places, tables, boards }: Wanted): RecordParser {
    const key = JSON.stringify([{ ...layout, notices: [] }, places, tables, boards]);
    let parser = this.parsers.get(key);
    if (!parser) {
      if (this.parsers.size >= MAX_PARSERS) this.parsers.clear();
      this.parsers.set(key, (parser = new RecordParser(layout, this.settings, { places, tables, boards })));
    }
    return parser;
  }
}
