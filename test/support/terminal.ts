import { spawn } from 'node:child_process';
import { MAIN } from './cli.js';
import { eventually } from './eventually.js';

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/** Runs `hotsearch serve` on a pseudo-terminal, through util-linux's `script`, with no HOTSEARCH_* variables. */
export function serveOnTerminal(args: string[]) {
  const command = [process.execPath, MAIN, 'serve', '--port', '0', ...args].map(quote).join(' ');
  const child = spawn('script', ['-qec', `exec ${command}`, '/dev/null'], {
    env: { PATH: process.env.PATH },
  });
  const exited = new Promise((resolve) => child.on('close', resolve));
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
  return {
    screen: () => screen,
    /** The link that signs the dashboard in, once it is printed. */
    link: () => eventually(() => /(http:\S+#token=\S+)\s/.exec(screen)?.[1] ?? false) as Promise<string>,
    /** Types Ctrl-C. */
    stop() {
      child.stdin.write('\x03');
      return exited;
    },
  };
}
