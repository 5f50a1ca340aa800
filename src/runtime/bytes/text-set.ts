import { hash } from 'node:crypto';

/** Of a digest. The first word of one is never 0, which marks a free slot. */
const WORDS = 4;

/**
 * Remembers texts by 127 bits of their hashes, so each takes the same room however long it is. A `Set` ends at
 * 16 million entries, and a `Dictionary` at a gigabyte of text.
 */
export class TextSet {
  private slots = new Uint32Array(WORDS * 64);
  private size = 0;
  private readonly words = new Uint32Array(WORDS);
  private readonly digest = Buffer.from(this.words.buffer);

  /** Whether the text is new. */
  add(text: string): boolean {
    this.digest.write(hash('sha256', text, 'binary'), 'latin1');
    this.words[0] |= 1;
    if (!insert(this.slots, this.words, 0)) return false;
    if (2 * WORDS * ++this.size > this.slots.length) this.grow();
    return true;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Uint32Array(2 * old.length);
    for (let at = 0; at < old.length; at += WORDS) if (old[at] !== 0) insert(this.slots, old, at);
  }
}

/** Open addressing. False if the digest at `words[from]` is there already. */
function insert(slots: Uint32Array, words: Uint32Array, from: number): boolean {
  for (let at = (words[from + 1] * WORDS) % slots.length; ; at = (at + WORDS) % slots.length) {
    if (slots[at] === 0) {
      for (let word = 0; word < WORDS; word++) slots[at + word] = words[from + word];
      return true;
    }
    let same = 0;
    while (same < WORDS && slots[at + same] === words[from + same]) same++;
    if (same === WORDS) return false;
  }
}
