import { deepStrictEqual } from 'node:assert';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { realLog } from '../test/data/real-logs.js';
import { tempDir } from '../test/support/cli.js';
import {
  accessLog,
  alternate,
  type Benchmark,
  figure,
  hotsearch,
  median,
  pairsOf,
  peakOf,
  run,
  type Run,
  secondsOf,
  speeds,
} from './measure.js';

const GOACCESS_OPTIONS = [
  '--no-global-config',
  '--log-format=COMBINED',
  '--no-progress',
  '--no-query-string',
  '--enable-panel=KEYPHRASES',
  '--max-items=10',
  // Without the panels that Hotsearch has no board for.
  ...['OS', 'VISIT_TIMES', 'NOT_FOUND', 'REMOTE_USER', 'CACHE_STATUS', 'VIRTUAL_HOSTS'].map(
    (panel) => `--ignore-panel=${panel}`,
  ),
];

async function compare(log: string, runs: number) {
  const [report, data] = [join(tempDir(), 'report.json'), tempDir()];
  const [peer, ours] = await alternate(
    runs,
    () => run('goaccess', [log, ...GOACCESS_OPTIONS, '-o', report]),
    () => {
      rmSync(data, { recursive: true });
      return hotsearch('import', log, '--data', data);
    },
  );
  const theirs = JSON.parse(readFileSync(report, 'utf8'));
  const clients = JSON.parse(
    (await hotsearch('top', '--data', data, '--board', 'ips', '--json', '--limit', 3)).stdout,
  );
  deepStrictEqual(clients.total, theirs.general.valid_requests);
  deepStrictEqual(
    pairsOf(clients),
    theirs.hosts.data.slice(0, 3).map((host) => [host.data, host.hits.count]),
  );
  return { ours, peer };
}

export const access: Benchmark = async function* ({ quick, runs }) {
  const bySize: Run[][] = [];
  for (const lines of quick ? [200_000] : [1_000_000, 10_000_000]) {
    // GoAccess takes four minutes for the larger one.
    const { ours, peer } = await compare(await accessLog(lines), lines > 1_000_000 ? 1 : runs);
    bySize.push(ours);
    yield speeds(
      `\`import\` of ${figure(lines)} access-log lines, all boards, against GoAccess`,
      lines,
      secondsOf(ours),
      secondsOf(peer),
    );
  }
  if (quick) return;

  // A real log has far more kinds of agent and referrer than a generated one.
  const what = '`import` of a real Apache log, a hundred times over, against GoAccess';
  if (process.env.HOTSEARCH_TEST_DATA) {
    const log = join(tempDir(), 'apache.log');
    const once = gunzipSync(readFileSync(realLog('apache-2015.log.gz')));
    writeFileSync(log, Buffer.concat(Array(100).fill(once)));
    const { ours, peer } = await compare(log, runs);
    yield speeds(what, 1_000_000, secondsOf(ours), secondsOf(peer));
  } else yield { what, ours: 'not run: set HOTSEARCH_TEST_DATA to the folder of the real logs' };

  const [small, large] = bySize.map((each) => ({ seconds: median(secondsOf(each)), peak: peakOf(each) }));
  yield {
    what: '`import` of ten times the lines',
    ours: `${figure(large.seconds)} s, ${figure(large.peak)} MB`,
    peer: `${figure(small.seconds)} s, ${figure(small.peak)} MB for a tenth`,
    ratio: `${figure(large.seconds / small.seconds)}× as long`,
  };
};
