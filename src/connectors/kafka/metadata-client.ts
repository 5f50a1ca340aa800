import { Problem } from '../../runtime/errors/problem.js';
import type { BrokerConnection } from './broker-connection.js';
import { BrokerLink } from './broker-link.js';
import { isRetriable } from './errors.js';
import { describeTopic, type TopicMetadata } from './topic-requests.js';

/** Asked beside the broker that last knew best. They take turns, so that a large cluster costs no more. */
const OTHER_BROKERS = 2;
/** How long the other answers are awaited once one has come. */
const GRACE_MS = 500;

export interface BrokerView extends TopicMetadata {
  /** Of the broker that gave it. */
  address: string;
}

/** Asks several brokers at once and believes the newest answer, so that no frozen or outdated broker decides. */
export class MetadataClient {
  private readonly links = new Map<string, BrokerLink>();
  /** Brokers that missed the last wait. They are still asked, but not waited for until they have answered. */
  private readonly slow = new Set<string>();
  private readonly asking = new Map<string, Promise<BrokerView>>();
  /** It lists the brokers, so those on the command line may all be replaced while we run. */
  private last: BrokerView | undefined;
  private turn = 0;
  private closed = false;

  constructor(
    private readonly seeds: string[],
    private readonly connect: (address: string) => BrokerConnection,
  ) {}

  /** Whether only one of several brokers answers. It may be the one that is cut off, and would not know. */
  get isolated(): boolean {
    const brokers = this.last?.brokers ?? [];
    return brokers.length > 1 && brokers.filter((address) => !this.slow.has(address)).length <= 1;
  }

  describe(topic: string): Promise<BrokerView> {
    const asking = this.asking.get(topic) ?? this.askAround(topic).finally(() => this.asking.delete(topic));
    this.asking.set(topic, asking);
    return asking;
  }

  /** A connection of its own to one broker, for small requests. */
  linkTo(address: string): BrokerLink {
    const link = this.links.get(address) ?? new BrokerLink(async () => ({ address }), this.connect);
    this.links.set(address, link);
    if (this.closed) link.close();
    return link;
  }

  /** Throws unless every broker that `metadata` lists names the same topic, and the same leader of that partition. */
  async confirm(topic: string, partition: number, metadata: TopicMetadata): Promise<void> {
    const belief = ({ id, leaders }: TopicMetadata): string => JSON.stringify([id, leaders[partition]]);
    const views = await Promise.all(metadata.brokers.map((address) => this.ask(address, topic)));
    const other = views.find((view) => belief(view) !== belief(metadata));
    if (!other) return;
    const leader = metadata.leaders[partition].address;
    throw new Problem('source_unavailable', `Kafka at ${other.address} does not agree that ${leader} leads.`);
  }

  close(): void {
    this.closed = true;
    for (const link of this.links.values()) link.close();
  }

  private async askAround(topic: string): Promise<BrokerView> {
    const { last } = this;
    const known = [...(last ? [last.address, ...last.brokers] : []), ...this.seeds];
    // A seed may itself be out of date, so the first answer only says whom else to ask.
    const first = last ?? newest(await this.askAll(known, topic));
    const views = await this.askAll([first.address, ...this.nextOthers(first)], topic).catch(() =>
      this.askAll(known, topic),
    );
    const sameCluster = views.filter(({ clusterId }) => clusterId === first.clusterId);
    const view = (this.last = newest(sameCluster.length > 0 ? sameCluster : views));
    this.forgetAllBut([...this.seeds, ...views.flatMap(({ brokers }) => brokers)]);
    return view;
  }

  private nextOthers({ address, brokers }: BrokerView): string[] {
    const others = brokers.filter((other) => other !== address).sort();
    const inTurn = others.slice(0, OTHER_BROKERS).map(() => others[this.turn++ % others.length]);
    return [...new Set([...inTurn, ...this.seeds.filter((seed) => seed !== address)])].slice(
      0,
      OTHER_BROKERS,
    );
  }

  /** The answers that come in time, in the order of `addresses`. Throws if all fail. */
  private async askAll(addresses: string[], topic: string): Promise<BrokerView[]> {
    const views: BrokerView[] = [];
    const asked = [...new Set(addresses)];
    const answers = asked.map(async (address, index) => {
      views[index] = await this.ask(address, topic);
      this.slow.delete(address);
    });
    // A refusal, such as of a password, says more than a broker that is down.
    await Promise.any(answers).catch(({ errors }: AggregateError) => {
      throw errors.find((error) => !isRetriable(error)) ?? errors[0];
    });
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, GRACE_MS);
      const awaited = answers.filter((_, index) => !this.slow.has(asked[index]));
      void Promise.allSettled(awaited).then(() => resolve(clearTimeout(timer)));
    });
    for (const [index, address] of asked.entries()) if (!views[index]) this.slow.add(address);
    return views.filter(Boolean);
  }

  private ask(address: string, topic: string): Promise<BrokerView> {
    return this.linkTo(address).use(async (connection) => ({
      ...(await describeTopic(connection, topic)),
      address,
    }));
  }

  private forgetAllBut(addresses: string[]): void {
    for (const [address, link] of this.links) {
      if (addresses.includes(address) || address === this.last?.address) continue;
      link.close();
      this.links.delete(address);
      this.slow.delete(address);
    }
  }
}

/**
 * Of one topic, the view with the later leader epochs is the newer. Where epochs do not tell, it is that of the
 * broker which more views list: the others stop listing a broker that has lost the controllers.
 */
export function newest(views: BrokerView[]): BrokerView {
  const epochs = ({ leaders }: BrokerView): number => leaders.reduce((sum, { epoch }) => sum + epoch + 2, 0);
  const listings = ({ address }: BrokerView): number =>
    views.filter(({ brokers }) => brokers.includes(address)).length;
  return views.reduce((best, view) => {
    const later = epochs(view) - epochs(best);
    const sameTopic = view.id !== '' && view.id === best.id;
    return ((sameTopic && later) || listings(view) - listings(best) || later) > 0 ? view : best;
  });
}
