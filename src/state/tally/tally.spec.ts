import fc from 'fast-check';
import { boardCommit, rowsOf } from '../../../test/support/engine.js';
import { firstNumbers } from '../../runtime/bytes/counting-sort.js';
import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { compareKeywords } from './keyword-order.js';
import { Piece } from './piece.js';

describe('keyword order', () => {
  it('is that of UTF-8 bytes, for strings and for a dictionary', () => {
    const word = fc.string({
      unit: fc.constantFrom('a', 'b', '\0', '｡', '𠮷', '𠮸', '热', '\0\0\0\0'),
      maxLength: 5,
    });
    fc.assert(
      fc.property(fc.array(word, { maxLength: 400, size: 'max' }), (words) => {
        const expected = [...new Set(words)].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
        const dictionary = new Dictionary();
        for (const text of words) dictionary.internText(text);
        expect([...dictionary.sort(firstNumbers(dictionary.size))].map((id) => dictionary.text(id))).toEqual(
          expected,
        );
        expect([...new Set(words)].sort(compareKeywords)).toEqual(expected);
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});

describe('a piece', () => {
  const pieceOf = () => boardCommit(rowsOf({ a: 1 }, 5)).tallies[0].pieces[0];

  it('ends at 65,536 keywords, the most that its cells can name', () => {
    const rows = Array.from({ length: 65_540 }, (_, i) => ({
      keyword: String(i).padStart(5, '0'),
      time: 5,
      weight: i + 1,
    }));
    const [first, second] = boardCommit(rows).tallies[0].pieces.map((bytes) => new Piece(bytes));
    expect([first.size, first.keyword(65_535), first.countAt(0, 65_535)]).toEqual([65_536, '65535', 65_536]);
    expect([second.size, second.keyword(0)]).toEqual([4, '65536']);
  });

  it('is refused when its format is newer, or it is cut short', () => {
    expect(() => new Piece(pieceOf().fill(2, 4, 5))).toThrow(/format 2.*Upgrade/);
    expect(() => new Piece(pieceOf().subarray(0, 40))).toThrow(/damaged/);
  });
});
