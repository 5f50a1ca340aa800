import { didYouMean } from '../../runtime/errors/nearest.js';
import { quoted } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Envelope } from './envelope.js';
import { dockerEnvelope, indexDumpEnvelope, shipperEnvelope } from './json-envelopes.js';
import { loggerEnvelope } from './logger-prefix.js';
import {
  coloursEnvelope,
  composeEnvelope,
  criEnvelope,
  fluentFileEnvelope,
  grepEnvelope,
  syslogEnvelope,
  timestampEnvelope,
} from './prefixes.js';

/** They nest in any order. Where two open a line equally well, the earlier one does. */
export const ENVELOPES: Envelope[] = [
  indexDumpEnvelope,
  dockerEnvelope,
  shipperEnvelope,
  coloursEnvelope,
  criEnvelope,
  composeEnvelope,
  grepEnvelope,
  syslogEnvelope,
  loggerEnvelope,
  timestampEnvelope,
  fluentFileEnvelope,
];

/** How many envelopes may lie around one line. */
export const MAX_ENVELOPES = 6;

export function envelopeNamed(name: string): Envelope {
  const envelope = ENVELOPES.find((each) => each.name === name);
  if (envelope) return envelope;
  const names = ENVELOPES.map((each) => each.name);
  const hint = didYouMean(name, names) || ` Use none, or some of ${names.join(', ')}.`;
  throw new Problem('invalid_option', `--envelope names ${quoted(name)}, which is unknown.${hint}`);
}

/** Throws a Problem for a wrong `--envelope`. */
export function checkEnvelopes(names: string[] = []): void {
  if (names.length > MAX_ENVELOPES)
    throw new Problem('invalid_option', `--envelope takes at most ${MAX_ENVELOPES} names`);
  for (const name of names) if (name !== 'none') envelopeNamed(name);
}
