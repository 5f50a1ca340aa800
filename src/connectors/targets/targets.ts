import type { TargetSettings } from '../../config/options/targets.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { DirectoryTarget } from './directory.js';
import { S3Target } from './s3.js';
import type { Target } from './target.js';
import { WebHdfsTarget } from './webhdfs.js';

/** To add a target, write a class that implements `Target` and list it here. */
const BY_SCHEME = new Map<string, new (address: string, settings: TargetSettings) => Target>([
  ['file', DirectoryTarget],
  ['webhdfs', WebHdfsTarget],
  ['swebhdfs', WebHdfsTarget],
  ['s3', S3Target],
]);

/** Opens the target at the address that `option` gives. It checks the settings, and makes no request. */
export function openTarget<Option extends string>(
  option: Option,
  settings: TargetSettings & Record<Option, string | undefined>,
): Target {
  const address: string = settings[option] ?? '';
  const scheme = /^([a-z][a-z\d+.-]*):\/\//i.exec(address)?.[1] ?? 'file';
  const Kind = BY_SCHEME.get(scheme);
  if (!Kind) {
    const known = [...BY_SCHEME.keys()].map((name) => `${name}://`).join(', ');
    const hint = scheme === 'hdfs' ? " For HDFS, use webhdfs:// and the NameNode's HTTP port (9870)." : '';
    throw new Problem(
      'invalid_option',
      `--${option} takes a folder or one of ${known}, not ${scheme}://.${hint}`,
    );
  }
  try {
    if (!address) throw new Error('expected a folder or a URL');
    return new Kind(address, settings);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem('invalid_option', `Bad value for --${option}: ${messageOf(error)}`);
  }
}
