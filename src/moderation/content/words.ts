/**
 * A list of terms. A Latin term matches whole words, also with a plural `s`; a `*` at either end lets the word go on
 * there. A Chinese term is written in simplified characters, and matches anywhere.
 */
export type Words = readonly string[];

/** Reads terms that are parted by spaces. Inside a term, `_` stands for a space. */
export const words = (text: string): Words =>
  text
    .trim()
    .split(/\s+/)
    .map((term) => term.replaceAll('_', ' '));

/** A text is unfit if it has a term of `any`, and beside that one a term of `with`, and none of `unless`. */
export interface Sign {
  any: Words;
  with?: Words;
  /** The term must be the whole text. */
  alone?: true;
  unless?: Words[];
}

export interface Kind {
  signs: Sign[];
  /** Harmless phrases. A term that shares a letter with one is not there: 路口交通 has no 口交. */
  harmless: Words;
}
