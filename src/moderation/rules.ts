/** Keywords, named one by one or by what they contain or match. */
export interface KeywordSet {
  keywords: string[];
  substrings: string[];
  /** RE2 syntax, which matches in linear time. Case is ignored. */
  patterns: string[];
}

/** A story by its title, and those of its wordings that cannot be told from the title. */
export interface StoryRule {
  keyword: string;
  variants: string[];
}

/** What editors decide. Rules apply when counts are read, so they reach the past and can be undone. */
export interface Rules {
  /** Rises by one with each change. */
  version: number;
  /** A blocked story covers all its wordings, also those that come later. */
  blocked: KeywordSet & { stories?: StoryRule[] };
  /** The counts of `aliases` are shown under `keyword`. */
  aliases: { keyword: string; aliases: string[] }[];
  pins: { keyword: string; rank: number; board: string }[];
  categories: (KeywordSet & { name: string })[];
  /** On the hot board, the stories of `variants` join that of `keyword`. With none, `keyword` stands alone. */
  stories?: StoryRule[];
  /** These texts are shown under `--review`, and whatever the content filter or the judge says. */
  approved?: string[];
}

export const NO_RULES: Rules = {
  version: 0,
  blocked: { keywords: [], substrings: [], patterns: [] },
  aliases: [],
  pins: [],
  categories: [],
};

export interface RuleChange {
  at: string;
  actor: string;
  version: number;
  changes: string[];
}

const MAX_LISTED = 100;

function membersOf({ keywords, substrings, patterns }: KeywordSet): string[] {
  return [
    ...keywords.map((text) => `keyword ${text}`),
    ...substrings.map((text) => `substring ${text}`),
    ...patterns.map((text) => `pattern ${text}`),
  ];
}

function statementsOf({
  blocked,
  aliases,
  pins,
  categories,
  stories = [],
  approved = [],
}: Rules): Set<string> {
  return new Set([
    ...membersOf(blocked).map((member) => `block ${member}`),
    ...(blocked.stories ?? []).map(({ keyword }) => `block story ${keyword}`),
    ...aliases.flatMap((group) => group.aliases.map((alias) => `merge ${alias} into ${group.keyword}`)),
    ...stories.flatMap(({ keyword, variants }) =>
      variants.length > 0
        ? variants.map((variant) => `join ${variant} to the story ${keyword}`)
        : `split ${keyword} off`,
    ),
    ...approved.map((keyword) => `approve ${keyword}`),
    ...pins.map(({ keyword, rank, board }) => `pin ${keyword} at ${rank} on ${board}`),
    ...categories.flatMap(({ name, ...set }) => [
      `category ${name}`,
      ...membersOf(set).map((member) => `category ${name}: ${member}`),
    ]),
  ]);
}

/** What changed, as lines that begin with `+` or `-`. */
export function describeChanges(before: Rules, after: Rules): string[] {
  const [old, next] = [statementsOf(before), statementsOf(after)];
  const changes = [
    ...[...old].filter((statement) => !next.has(statement)).map((statement) => `- ${statement}`),
    ...[...next].filter((statement) => !old.has(statement)).map((statement) => `+ ${statement}`),
  ];
  if (changes.length <= MAX_LISTED) return changes;
  return [...changes.slice(0, MAX_LISTED), `and ${changes.length - MAX_LISTED} more`];
}
