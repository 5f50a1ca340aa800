import { randomInt } from 'node:crypto';
import { Command, Option } from 'commander';
import { type KafkaCluster, startKafkaCluster } from '../../scripts/servers/kafka-cluster.js';
import type { Fault } from './faults.js';
import { type ImportScenario, runImportScenario } from './import-scenario.js';
import { type KafkaScenario, runKafkaScenario } from './kafka-scenario.js';
import { SABOTAGES } from './sabotage.js';
import { STORES } from './stores.js';

const NAMES = [...Object.keys(STORES), 'import-redis', 'import-embedded', 'control'];

const command = new Command('npm run chaos --')
  .description('Breaks things while records flow, then checks that each was counted and archived once.')
  .option('--short', 'fewer records and faults, for CI')
  .option('--seed <n>', 'repeats the records and the plan of faults', Number, randomInt(1e9))
  .option('--records <n>', 'in each scenario (default: 5000000, or 100000 with --short)', Number)
  .option('--kills <n>', 'in each of redis, cluster and the imports (default: 50, or 2 with --short)', Number)
  .addOption(new Option('--only <scenario...>', 'run only these').choices(NAMES).default(NAMES, 'all'));
const options = command.parse().opts<{
  short?: boolean;
  seed: number;
  records?: number;
  kills?: number;
  only: string[];
}>();
const { short, seed, records = short ? 100_000 : 5_000_000, kills = short ? 2 : 50, only } = options;
if (![seed, records, kills].every(Number.isSafeInteger))
  command.error('--seed, --records and --kills take whole numbers');

/** How often each fault strikes. */
type Plan = Partial<Record<Fault, [full: number, short: number]>>;

const PLANS: Record<KafkaScenario['store'], Plan> = {
  redis: {
    kill: [kills, kills],
    pause: [3, 1],
    'broker restart': [1, 0],
    'broker kill': [1, 1],
    'broker cut off': [1, 1],
    reassignment: [1, 0],
    'redis rollback': [4, 1],
    'redis freeze': [1, 1],
    'script flush': [50, 1],
    'redis disconnect': [100, 1],
    'lost reply': [130, 1],
    'full disk': [4, 1],
    restore: [1, 0],
  },
  cluster: {
    kill: [kills, kills],
    pause: [3, 1],
    'broker freeze': [2, 0],
    'broker cut off': [1, 0],
    reassignment: [2, 1],
    'redis rollback': [4, 1],
    'script flush': [20, 1],
    'redis disconnect': [30, 0],
    'lost reply': [50, 1],
    resharding: [5, 1],
    'full disk': [3, 0],
    restore: [1, 1],
  },
  replicas: { kill: [1, 0], failover: [3, 1], resharding: [2, 0], 'redis disconnect': [10, 0] },
  sentinel: { kill: [1, 0], failover: [3, 1], 'redis disconnect': [10, 0] },
  embedded: { kill: [2, 0], 'full disk': [5, 1], restore: [1, 0] },
};

interface Result {
  faults: number;
  /** What went wrong. */
  findings: string[];
}

let kafka: KafkaCluster | undefined;

async function throughKafka(
  store: KafkaScenario['store'],
  plan: Plan,
  changes: Partial<KafkaScenario> = {},
): Promise<Result> {
  const times = Object.entries(plan).map(([fault, each]) => [fault, each[short ? 1 : 0]] as const);
  const format = store === 'redis' || store === 'sentinel' ? 'csv' : 'parquet';
  const scenario = {
    topic: store,
    store,
    format,
    records,
    faults: Object.fromEntries(times),
  } as const;
  const findings = await runKafkaScenario(
    { ...scenario, ...changes },
    (kafka ??= await startKafkaCluster()),
    seed,
  );
  return { faults: times.reduce((sum, [, count]) => sum + count, 0), findings };
}

async function throughImport(
  store: ImportScenario['store'],
  format: ImportScenario['format'],
): Promise<Result> {
  return { faults: kills, findings: await runImportScenario({ store, format, records, kills }, seed) };
}

/** Shows that the run can fail: the audit must report records that counted twice, and records that were lost. */
async function control(): Promise<Result> {
  const missed: string[] = [];
  for (const [name, sabotage] of Object.entries(SABOTAGES)) {
    const { findings } = await throughKafka('redis', {}, { topic: name, records: 50_000, sabotage });
    for (const finding of findings) console.error(`  with records ${name}, ${finding}`);
    for (const expected of [/^counters:/, /^all-time:/, /^places:/, /^rankings:/, sabotage.archive]) {
      if (!findings.some((finding) => expected.test(finding)))
        missed.push(`with records ${name}, the audit reported nothing like ${expected}`);
    }
  }
  return { faults: 0, findings: missed };
}

function run(name: string): Promise<Result> {
  if (name === 'control') return control();
  if (name === 'import-redis') return throughImport('redis', 'parquet');
  if (name === 'import-embedded') return throughImport('embedded', 'csv');
  const store = name as KafkaScenario['store'];
  return throughKafka(store, PLANS[store]);
}

async function main() {
  console.log(`Seed ${seed}`);
  let survived = 0;
  try {
    for (const name of only) {
      console.error(`${name}:`);
      const began = performance.now();
      const { faults, findings } = await run(name).catch((error: Error) => ({
        faults: 0,
        findings: [error.stack ?? error.message],
      }));
      const seconds = Math.round((performance.now() - began) / 1000);
      console.log(
        [`${findings.length ? 'FAILED' : 'passed'}  ${name} (${seconds} s)`, ...findings].join('\n  '),
      );
      if (findings.length > 0) process.exitCode = 1;
      else survived += faults;
    }
    console.log(`${survived} faults in the scenarios that passed`);
  } finally {
    await kafka?.stop();
  }
}

void main();
