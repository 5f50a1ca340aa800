import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Service } from '../test/support/service.js';
import { WITH_TOKEN } from '../test/support/token.js';

export const CITIES = (
  '深圳市 广州市 北京市 重庆市 郑州市 武汉市 合肥市 上海市 成都市 西安市 济南市 长沙市 ' +
  '杭州市 南京市 天津市 苏州市 沈阳市 青岛市 福州市 石家庄市 哈尔滨市 昆明市 东莞市 南昌市 ' +
  '长春市 太原市 南宁市 佛山市 宁波市 大连市 无锡市 厦门市 贵阳市 温州市 兰州市 徐州市'
).split(' ');

/** Asks over HTTP, and times the whole round trip. `fetch` would add a millisecond of its own. */
export async function timedTop(service: Service, query: Record<string, string>) {
  const url = `${service.url}/top10?${new URLSearchParams(query)}`;
  const started = performance.now();
  const [response] = (await once(get(url, { headers: WITH_TOKEN }), 'response')) as [IncomingMessage];
  const body = await text(response);
  const ms = performance.now() - started;
  if (response.statusCode !== 200) throw new Error(`GET ${url}: ${response.statusCode} ${body}`);
  return { ms, answer: JSON.parse(body) };
}
