import { isKeyed } from '../../detect/layout.js';
import { FieldCache } from '../../parse/field-cache.js';
import { fieldNamed } from '../../parse/field-names.js';
import { EVENT_KEYS, eventOfName, eventOfType, type EventType } from '../../parse/keys/events.js';
import type { Field, ParseContext } from '../../parse/record.js';
import type { RecordStep } from '../../parse/verdict.js';

const CLICK = Buffer.from('click');
const names = new FieldCache(eventOfName);
const types = new FieldCache((text): EventType | 'result_count' | undefined =>
  text.trim().toLowerCase() === 'result_count' ? 'result_count' : eventOfType(text),
);

const isType = (field: string | undefined): boolean => !!field && fieldNamed('search', field) === 'type';

/** Tells searches from clicks and other events: by the name of the record's event, or else by its `type`. Undefined for a log that has neither. */
export function eventStep(context: ParseContext): RecordStep | undefined {
  const { record, layout, settings } = context;
  const [type, keyword] = [record.field('type'), record.field('keyword')];
  const column = eventColumn(context);
  if (!column && !isKeyed(layout) && !layout.columns?.includes('type')) return undefined;
  const otherEvents = fateOfOtherEvents(settings);
  return () => {
    const named = column ? names.get(column) : record.event;
    record.type = undefined;
    if (named === undefined && type.length === 0) return undefined;
    if (named === 'other' || (named === 'click' && keyword.length === 0)) return 'filtered';
    const typed = named === 'click' ? named : types.get(type);
    if (named === 'click') type.setBytes(CLICK);
    if (typed === 'click' || typed === 'result_count') record.type = typed;
    if (typed !== 'other' || named === 'search' || otherEvents === 'searches') return undefined;
    record.type = 'other';
    return otherEvents === 'own boards' && keyword.length > 0 ? undefined : 'filtered';
  };
}

/** A table names its events in a column, and a keyed record has told its reader. */
function eventColumn({ record, layout }: ParseContext): Field | undefined {
  const column = EVENT_KEYS.map((key) => fieldNamed('search', key)).find(
    (name) => name !== 'type' && layout.columns?.includes(name),
  );
  if (!column || isKeyed(layout) || layout.off?.includes('type')) return undefined;
  return record.field(column);
}

/** Whoever asks for a type with `--where` wants it ranked, and a board that reads `type` gets every type. */
function fateOfOtherEvents({
  where = [],
  boards,
}: ParseContext['settings']): 'searches' | 'own boards' | 'none' {
  if (where.some(({ field, negated }) => !negated && isType(field))) return 'searches';
  const readsType = [...boards.values()].some(
    (board) => board.field && [board.field, ...(board.where ?? []).map(({ field }) => field)].some(isType),
  );
  return readsType ? 'own boards' : 'none';
}
