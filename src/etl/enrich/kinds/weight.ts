import { quoted } from '../../../runtime/errors/printable.js';
import type { Field, ParseContext } from '../../parse/record.js';
import { type Fault, fault } from '../../parse/verdict.js';

/** A whole number as a spreadsheet may write it, else -1. `1.234` is refused: it has two readings. */
export function wholeNumber(field: Field): number {
  const plain = field.digits();
  if (plain >= 0) return plain;
  const text = field.text().normalize('NFKC').trim().replace(/^\+/, '');
  const whole = text.replace(/[.,](0{1,2}|0{4,9})$/, '');
  const digits = /^\d{1,3}(([, '’_]\d{3})+|(\.\d{3}){2,})$/.test(whole) ? whole.replace(/\D/g, '') : whole;
  const value = /^\d+$|^\d(\.\d+)?e\+?\d\d?$/i.test(digits) ? Number(digits) : -1;
  return Number.isSafeInteger(value) ? value : -1;
}

/** Takes the record's weight from its count field, which it leaves as plain digits. */
export function weigh({ record, layout }: ParseContext, count: Field): Fault | undefined {
  record.weight = count.digits();
  if (record.weight >= 0) return undefined;
  // Tables have semicolons where the decimal mark is a comma, so there a point groups thousands.
  if (layout.separator === ';') count.setText(count.text().replace(/(?<=^[1-9]\d{0,2})\.(?=\d{3}$)/, ''));
  record.weight = wholeNumber(count);
  if (record.weight < 0) return fault('bad_count', `The count ${quoted(count.text())} is not a whole number`);
  count.setText(String(record.weight));
  return undefined;
}
