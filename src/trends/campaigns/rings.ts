/** A story, by the hashes of the networks that searched it. */
export type Networks = ReadonlyMap<number, unknown>;

/** A few networks that searched several stories together, and make up most of each. */
export type Ring = Set<number>;

/** More networks than this are a site's public. */
const MOST_NETWORKS = 60;
/** Two stories with the same readers are just related. */
const LEAST_STORIES = 3;
/**
 * Two stories are linked if they share so much of the larger one's networks. The second share is tried where the
 * first links too many networks, since a ring may also search what the public does.
 */
const LINKS = [1 / 8, 3 / 4];
/** A network in more stories than this links each only to the next so many, which bounds the work. */
const MOST_NEIGHBOURS = 16;

/** A larger story cannot be mostly a ring's. `networks` counts those that the samples left out too. */
export const mayBeOfARing = (seen: Networks, networks: number): boolean =>
  seen.size > 0 && networks <= 2 * MOST_NETWORKS;

/** Finds the rings among some stories. It yields wherever it may be paused. */
export function* ringsAmong(stories: Networks[], links = LINKS): Generator<void, Ring[]> {
  const rings: Ring[] = [];
  for (const linked of yield* linkedGroups(yield* mostlyShared(stories), links[0])) {
    const group = yield* mostlyShared(linked);
    if (group.length < LEAST_STORIES) continue;
    const ring = sharedBy(group);
    if (ring.size <= MOST_NETWORKS) rings.push(ring);
    else if (links.length > 1) rings.push(...(yield* ringsAmong(group, links.slice(1))));
  }
  return rings;
}

/** How many of a story's networks are among some others. */
export function countAmong(story: Networks, networks: ReadonlySet<number>): number {
  let count = 0;
  for (const network of story.keys()) if (networks.has(network)) count++;
  return count;
}

/** Leaves out, again and again, the stories that share less than half of their networks with the rest. */
function* mostlyShared(stories: Networks[]): Generator<void, Networks[]> {
  if (stories.length < LEAST_STORIES) return [];
  const shared = sharedBy(stories);
  const rest = stories.filter((story) => 2 * countAmong(story, shared) >= story.size);
  yield;
  return rest.length === stories.length ? rest : yield* mostlyShared(rest);
}

/** The networks that searched more than one of the stories. */
function sharedBy(stories: Networks[]): Set<number> {
  const [seen, shared] = [new Set<number>(), new Set<number>()];
  for (const story of stories)
    for (const network of story.keys()) (seen.has(network) ? shared : seen).add(network);
  return shared;
}

function* linkedGroups(stories: Networks[], share: number): Generator<void, Networks[][]> {
  const groups = new Map(stories.map((story) => [story, [story]]));
  const earlier = new Map<number, Networks[]>();
  for (const story of stories) {
    const common = new Map<Networks, number>();
    for (const network of story.keys()) {
      const others = earlier.get(network) ?? earlier.set(network, []).get(network)!;
      for (const other of others) common.set(other, (common.get(other) ?? 0) + 1);
      if (others.push(story) > MOST_NEIGHBOURS) others.shift();
    }
    for (const [other, count] of common) {
      const [own, theirs] = [groups.get(story)!, groups.get(other)!];
      if (own === theirs || count < share * Math.max(story.size, other.size)) continue;
      theirs.push(...own);
      for (const each of own) groups.set(each, theirs);
    }
    yield;
  }
  return [...new Set(groups.values())];
}
