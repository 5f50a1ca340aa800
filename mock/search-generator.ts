import type { Zone } from '../src/runtime/time/zone.js';
import { drawAddress } from './addresses.js';
import { type LineBuffer, type LineGenerator, Piece } from './line-buffer.js';
import type { Random } from './random.js';
import { writeQuery } from './vocabulary.js';
import { Zipf } from './zipf.js';

const DEFAULT_KEYWORDS = ['罗志祥', '谭卓疑', '当当网', '裸海蝶', '张建国'].map((word) => new Piece(word));

const pieces = (length: number, spell: (value: number) => string): Piece[] =>
  Array.from({ length }, (_, value) => new Piece(spell(value)));

const FIRST_BYTES = pieces(256, (value) => `,${value}`);
const LATER_BYTES = pieces(256, (value) => `.${value}`);
const SECONDS = pieces(60, (value) => String(value).padStart(2, '0'));
const MILLISECONDS = pieces(1000, (value) => `${String(value).padStart(3, '0')},`);

/** `sessionId,ip,datetime,keyword` */
export class SearchGenerator implements LineGenerator {
  private readonly ranks?: Zipf;
  private minute = NaN;
  private minuteText = new Piece('');

  constructor(
    private readonly random: Random,
    private readonly zone: Zone,
    vocabulary?: number,
  ) {
    if (vocabulary) this.ranks = new Zipf(vocabulary);
  }

  write(buffer: LineBuffer, time: number): void {
    const address = drawAddress(this.random);
    buffer.hex(this.random.bits());
    buffer.hex(this.random.bits());
    this.writeAddressAndTime(buffer, address, time);
    if (this.ranks) writeQuery(buffer, this.ranks.draw(this.random));
    else buffer.piece(this.random.pick(DEFAULT_KEYWORDS));
    buffer.endLine();
  }

  /** All that stands between the session and the keyword, with its commas. */
  writeAddressAndTime(buffer: LineBuffer, address: number, time: number): void {
    buffer.piece(FIRST_BYTES[address >>> 24]);
    for (let shift = 16; shift >= 0; shift -= 8) buffer.piece(LATER_BYTES[(address >>> shift) & 255]);
    this.writeTime(buffer, time);
  }

  private writeTime(buffer: LineBuffer, time: number): void {
    const minute = Math.floor(time / 60_000);
    if (minute !== this.minute) {
      const wallClock = this.zone.format(minute * 60).slice(0, 16);
      this.minute = minute;
      this.minuteText = new Piece(`,${wallClock.replace(/\D/g, '')}`);
    }
    const milliseconds = (time - minute * 60_000) | 0;
    buffer.piece(this.minuteText);
    buffer.piece(SECONDS[(milliseconds / 1000) | 0]);
    buffer.piece(MILLISECONDS[milliseconds % 1000]);
  }
}
