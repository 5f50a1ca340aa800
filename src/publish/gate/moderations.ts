import { messageOf } from '../../runtime/errors/problem.js';

const TIMEOUT_MS = 20_000;
const BAD_REQUEST = [400, 413, 422];

/** The judge will not take these texts, though it may take others. */
export class Refused extends Error {}

/** For each text, whether a service that speaks OpenAI's moderations protocol flags it. */
export async function askModerations(
  { moderationUrl, moderationKey }: { moderationUrl: string; moderationKey?: string },
  input: string[],
  signal: AbortSignal,
): Promise<boolean[]> {
  const { host } = new URL(moderationUrl);
  const response = await fetch(moderationUrl, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      ...(moderationKey && { authorization: `Bearer ${moderationKey}` }),
    },
    body: JSON.stringify({ input }),
    redirect: 'manual',
    signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), signal]),
  }).catch((error: Error) => {
    // The error's own message may repeat the URL, with whatever it holds.
    throw new Error(`${host}: ${error.cause ? messageOf(error.cause) : error.name}`);
  });
  const answer = (await response.json().catch(() => null)) as { results?: { flagged?: unknown }[] } | null;
  if (!response.ok)
    throw new (BAD_REQUEST.includes(response.status) ? Refused : Error)(
      `${host} answered ${response.status}`,
    );
  const flagged = Array.isArray(answer?.results) ? answer.results.map((result) => result?.flagged) : [];
  if (flagged.length !== input.length || !flagged.every((each) => typeof each === 'boolean'))
    throw new Refused(`${host} did not answer with one of "results" for each text`);
  return flagged;
}
