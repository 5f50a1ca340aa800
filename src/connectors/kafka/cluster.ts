import type { KafkaConnectionSettings } from '../../config/options/kafka.js';
import { Problem } from '../../runtime/errors/problem.js';
import { BrokerConnection, type Security } from './broker-connection.js';
import { BrokerLink, type Located } from './broker-link.js';
import { ERROR_CODE } from './errors.js';
import { errorOfCode } from './kafkajs.js';
import { MetadataClient } from './metadata-client.js';
import type { Leader, Partition } from './partition-requests.js';
import { securityOf } from './security.js';

const REQUEST_TIMEOUT_MS = 30_000;
const METADATA_TIMEOUT_MS = 10_000;
/** How often the other brokers are asked whether each link's broker still has its role. */
const RECHECK_MS = 2000;

/** Makes links to leaders and coordinators, and moves each when its role moves. It connects only when asked. */
export class KafkaCluster {
  readonly metadata: MetadataClient;
  private readonly security: Security;
  private readonly links = new Set<BrokerLink<Located>>();
  private readonly timer: NodeJS.Timeout;

  constructor(settings: KafkaConnectionSettings) {
    if (!settings.kafka?.length) throw new Problem('invalid_option', 'Name the brokers with --kafka.');
    this.security = securityOf(settings);
    this.metadata = new MetadataClient(settings.kafka, this.connector(METADATA_TIMEOUT_MS));
    this.timer = setInterval(() => this.recheck(), RECHECK_MS).unref();
  }

  leader({ topic, partition }: Partition): BrokerLink<Leader> {
    return this.link(async () => {
      const { leaders } = await this.metadata.describe(topic);
      if (partition >= leaders.length) throw errorOfCode(ERROR_CODE.unknownTopic);
      const { address, epoch } = leaders[partition];
      if (!address) throw errorOfCode(ERROR_CODE.noLeader);
      return { topic, partition, address, epoch };
    });
  }

  /**
   * The broker that knows best about `topic` is asked, since the answer has no epoch to judge it by.
   * `longestWait` is how long the coordinator may rightly keep a request unanswered.
   */
  coordinator(groupId: string, topic: string, longestWait: number): BrokerLink {
    return this.link(async () => {
      const { coordinator } = await this.metadata
        .linkTo((await this.metadata.describe(topic)).address)
        .use(({ broker }) => broker.findGroupCoordinator({ groupId, coordinatorType: 0 }));
      return { address: `${coordinator.host}:${coordinator.port}` };
    }, longestWait);
  }

  /** Closes every link that it has made. */
  close(): void {
    clearInterval(this.timer);
    for (const link of this.links) link.close();
    this.metadata.close();
  }

  private link<Role extends Located>(locate: () => Promise<Role>, longestWait = 0): BrokerLink<Role> {
    const link = new BrokerLink(locate, this.connector(REQUEST_TIMEOUT_MS + longestWait));
    this.links.add(link);
    return link;
  }

  private connector(requestTimeout: number): (address: string) => BrokerConnection {
    return (address) => new BrokerConnection(address, this.security, requestTimeout);
  }

  private recheck(): void {
    for (const link of this.links) {
      if (link.closed) this.links.delete(link);
      else void link.dropIfMoved();
    }
  }
}
