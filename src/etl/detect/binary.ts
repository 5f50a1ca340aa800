/** How files that cannot be read begin, with what to do about each. */
const SIGNATURES: [RegExp, string][] = [
  [/^d0cf11e0/, 'an Excel workbook of the old kind, or one with a password: save it as .xlsx or CSV'],
  [/^377abcaf271c/, 'a 7z archive: unpack it first'],
  [/^526172211a07/, 'a RAR archive: unpack it first'],
  [/^04224d18/, 'compressed with LZ4: pipe it through lz4cat'],
  [/^255044462d/, 'a PDF document, not a log'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text: save it as UTF-8'],
];

const BINARY =
  'a binary file, not a log. If it is UTF-16 without a byte-order mark, give --encoding utf-16le or utf-16be';

/** What a sample is, if it is not text. */
export function describeBinary(sample: Buffer, text: string): string | undefined {
  const head = sample.toString('hex', 0, 8);
  const known = SIGNATURES.find(([signature]) => signature.test(head));
  if (known) return known[1];
  const start = text.slice(0, 16_384);
  // Escapes colour some logs, and a legacy code page may decode to the upper controls.
  const controls = start.match(/[^\P{Cc}\s\u0080-\u009f]/gu)?.filter((each) => each !== '\u001b').length ?? 0;
  return controls > 4 && controls > start.length * 0.05 ? BINARY : undefined;
}
