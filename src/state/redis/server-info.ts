/** What `INFO` tells of how safe a master keeps its data. */
export interface ServerInfo {
  /** Changes at a restart, and differs between servers. */
  runId: string;
  /** Also changes when the server has been a replica meanwhile. */
  lineage: string;
  /** Whether a restart reads an append-only file. Not while the first one may still be being made. */
  appendOnly: boolean | 'soon';
  /** Bytes in that file, and bytes that wait to be written to it. */
  appended: number;
  unwritten: number;
  /** For each replica that could take over, the seconds since it last answered. */
  replicaLags: number[];
  policy: string;
  evictedKeys: number;
  snapshotAgeMs: number;
}

/** Null for a text that tells nothing, as when an ACL forbids `INFO`. */
export function parseInfo(text: string): ServerInfo | null {
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S*)`, 'm').exec(text)?.[1];
  const number = (name: string): number => Number(field(name) ?? 0);
  if (field('aof_enabled') === undefined) return null;
  const isRewriting = number('aof_rewrite_in_progress') + number('aof_rewrite_scheduled') > 0;
  // Making the file looks just like its first rewrite. But a running server makes one only after CONFIG SET.
  const isAsStarted = text.includes('# Commandstats') && !/^cmdstat_config(\|set|\|resetstat)?:/m.test(text);
  const mayBeMaking = isRewriting && number('aof_base_size') === 0 && !isAsStarted;
  return {
    runId: field('run_id') ?? '',
    lineage: `${field('run_id')} ${field('master_replid')}`,
    appendOnly: number('aof_enabled') === 1 && (mayBeMaking ? 'soon' : true),
    appended: number('aof_current_size'),
    unwritten: number('aof_buffer_length'),
    replicaLags: [...text.matchAll(/^slave\d+:.*state=online.*lag=(\d+)/gm)].map(([, lag]) => Number(lag)),
    policy: field('maxmemory_policy') ?? 'noeviction',
    evictedKeys: number('evicted_keys'),
    snapshotAgeMs: number('server_time_usec') / 1000 - number('rdb_last_save_time') * 1000,
  };
}
