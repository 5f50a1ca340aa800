import { onDemand } from '../../library.js';
import { internedName } from '../../parse/field-cache.js';

const bots = onDemand<{ isbot(agent: string): boolean }>('isbot');
const bowser = onDemand<{ getParser(agent: string, lazily: boolean): { getBrowserName(): string } }>(
  'bowser',
);

/** The libraries run many patterns over an agent; all that they look for comes early in it. */
const MAX_LENGTH = 400;

const DEVICES: [string, RegExp][] = [
  ['Other', /Windows Phone|iPod|SmartTV|SMART-TV/i],
  ['iPad', /iPad/i],
  ['iPhone', /iPhone/i],
  ['Android', /Android/i],
  ['Desktop', /Windows|Macintosh|X11|CrOS|Linux (x86|i[36]86)/],
];

const APP_LIBRARY = /\b(okhttp|ktor|dalvik|cronet|dart|dio|cfnetwork|afnetworking|alamofire|unityplayer)\b/i;
const SAYS_BOT = /bot|spider|crawl|slurp|google|headless|lighthouse|https?:\/\//i;

export interface Agent {
  browser: Buffer;
  device: Buffer;
  isBot: boolean;
}

const deviceOf = (agent: string): string =>
  DEVICES.find(([, pattern]) => pattern.test(agent))?.[0] ?? 'Other';

export function isBotAgent(written: string): boolean {
  const agent = written.slice(0, MAX_LENGTH).trim();
  // isbot takes any program that is no browser for a bot, and so a site's own phone app.
  const isApp = /^(iP|Android)/.test(deviceOf(agent)) && !SAYS_BOT.test(agent);
  return agent.length > 1 && !isApp && bots().isbot(agent);
}

/** For a search, an HTTP library of phones is the site's own app, even if it names no device. */
export function isBotSearcher(written: string): boolean {
  const agent = written.slice(0, MAX_LENGTH);
  return (!APP_LIBRARY.test(agent) || SAYS_BOT.test(agent)) && isBotAgent(agent);
}

export function describeAgent(written: string): Agent {
  const agent = written.slice(0, MAX_LENGTH).trim();
  const isBot = isBotAgent(agent);
  return {
    browser: internedName(isBot ? 'Bot' : browserOf(agent)),
    device: internedName(isBot ? 'Bot' : deviceOf(agent)),
    isBot,
  };
}

function browserOf(agent: string): string {
  if (/MicroMessenger/i.test(agent)) return 'WeChat';
  const name = agent.length > 1 ? bowser().getParser(agent, true).getBrowserName() : '';
  // For an agent that it does not know, bowser returns a piece of it.
  const isEcho = agent.startsWith(`${name}/`) && !/^(Opera|Safari|Firefox|Chrome)/.test(name);
  return /^[\w .]{2,40}$/.test(name) && !isEcho ? name : 'Other';
}
