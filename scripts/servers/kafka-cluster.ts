import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  formatStorage,
  freeAddress,
  kafkaProcess,
  type Properties,
  QUICK_PROPERTIES,
  writeProperties,
} from './kafka.js';
import { QUICK_JVM } from './maven.js';
import { type Relay, startRelay } from './relay.js';
import { freePort, type Server, serverFolder } from './server-process.js';

export interface KafkaBroker extends Server {
  /** Its `node.id`, which is also its index in the cluster's `brokers`. */
  id: number;
  /** SIGSTOP: it keeps its connections, and answers nothing. */
  freeze(): void;
  /** It loses the controller, but not its clients or the other brokers. */
  cutOff(): void;
  /** Ends `freeze` and `cutOff`. */
  heal(): void;
}

export interface KafkaCluster extends Server {
  brokers: KafkaBroker[];
}

/** A listener of the controller that serves one broker, and is advertised at a relay so that nothing bypasses that. */
interface ControllerLink {
  name: string;
  port: number;
  relay: Relay;
}

const BROKERS = 3;
const CONTROLLER_ID = 100;
const SMALL_JVM = [...QUICK_JVM, '-Xms128m', '-Xmx256m'];

const PROPERTIES: Properties = {
  ...QUICK_PROPERTIES,
  'min.insync.replicas': 2,
  'broker.session.timeout.ms': 3000,
  'replica.lag.time.max.ms': 5000,
  'replica.fetch.backoff.ms': 100,
  'num.network.threads': 1,
  'num.io.threads': 2,
  // Leaders move only when a test moves them.
  'auto.leader.rebalance.enable': 'false',
};

/** Three brokers and a controller, which each broker reaches through a relay. Topics get three replicas. */
export async function startKafkaCluster(): Promise<KafkaCluster> {
  const folder = serverFolder('kafka');
  const links = await Promise.all(
    Array.from({ length: BROKERS }, async (_, id): Promise<ControllerLink> => {
      const port = await freePort();
      return { name: `CONTROLLER${id}`, port, relay: await startRelay(port) };
    }),
  );
  const file = writeProperties(join(folder, 'server.properties'), {
    ...PROPERTIES,
    ...controllerProperties(links),
    'process.roles': 'controller',
    'node.id': CONTROLLER_ID,
    listeners: links.map(({ name, port }) => `${name}://127.0.0.1:${port}`).join(),
    'advertised.listeners': links.map(({ name, relay }) => `${name}://127.0.0.1:${relay.port}`).join(),
    'log.dirs': join(folder, 'data'),
  });
  const clusterId = await formatStorage(file);
  const controller = (await kafkaProcess(file, SMALL_JVM)).controls(folder);
  const brokers = await Promise.all(links.map((link, id) => prepareBroker(id, clusterId, link)));
  const all = (method: 'stop' | 'kill' | 'restart') => async (): Promise<void> => {
    await Promise.all([controller, ...brokers].map((node) => node[method]()));
  };
  const address = brokers.map((broker) => broker.address).join();
  await all('restart')();
  return { address, brokers, stop: all('stop'), kill: all('kill'), restart: all('restart') };
}

function controllerProperties(links: ControllerLink[]): Properties {
  const names = links.map(({ name }) => name);
  return {
    'controller.quorum.voters': `${CONTROLLER_ID}@127.0.0.1:${links[0].relay.port}`,
    'controller.listener.names': names.join(),
    'listener.security.protocol.map': [...names, 'PLAINTEXT'].map((name) => `${name}:PLAINTEXT`).join(),
  };
}

async function prepareBroker(id: number, clusterId: string, link: ControllerLink): Promise<KafkaBroker> {
  const folder = serverFolder('kafka');
  const address = await freeAddress();
  const { relay } = link;
  const file = writeProperties(join(folder, 'server.properties'), {
    ...PROPERTIES,
    ...controllerProperties([link]),
    'process.roles': 'broker',
    'node.id': id,
    listeners: `PLAINTEXT://${address}`,
    'log.dirs': join(folder, 'data'),
  });
  // For a broker this is all that formatting does, and it saves starting a JVM.
  mkdirSync(join(folder, 'data'));
  writeProperties(join(folder, 'data/meta.properties'), {
    version: 1,
    'cluster.id': clusterId,
    'node.id': id,
  });
  const server = await kafkaProcess(file, SMALL_JVM);
  const controls = server.controls(folder);
  return {
    ...controls,
    id,
    address,
    freeze: () => void process.kill(server.pid!, 'SIGSTOP'),
    cutOff: relay.cut,
    heal: () => {
      relay.heal();
      process.kill(server.pid!, 'SIGCONT');
    },
    stop: () => controls.stop().finally(relay.stop),
  };
}
