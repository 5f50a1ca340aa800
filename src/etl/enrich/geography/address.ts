import { isIPv6 } from 'node:net';
import { addressOf } from '../../../runtime/bytes/heap.js';
import { kernels } from '../../../runtime/bytes/kernels.js';
import { Field } from '../../parse/record.js';

/** A client as a log names it. */
export interface Address {
  /** Its one spelling: no port, no brackets, and IPv4 for an IPv4-mapped address. Else the text as given. */
  name: Buffer;
  /** The IPv4 address that it is or, in a tunnel, carries; else -1. */
  v4: number;
  v6?: Buffer;
  isPrivate: boolean;
}

/** A plain dotted address as a number, else -1. */
export function ipv4Of({ bytes, start, end }: Field): number {
  return kernels.ipv4Of(addressOf(bytes, start, end), end - start);
}

/** 10/8, 127/8, 172.16/12, 192.168/16, 169.254/16 and carriers' 100.64/10. */
export function isPrivateIpv4(address: number): boolean {
  const first = address >>> 24;
  const two = address >>> 16;
  return (
    first === 10 ||
    first === 127 ||
    two >> 4 === 0xac1 ||
    two === 0xc0a8 ||
    two === 0xa9fe ||
    two >> 6 === 0x191
  );
}

export const isAddress = ({ v4, v6 }: Address): boolean => v4 >= 0 || v6 !== undefined;

/** The client in a field, which may list proxies after it: the first public address, else the first of any. */
export function clientOf(text: string): Address {
  const listed = text.split(',', 16).map((part) => readAddress(part.trim()));
  const addresses = listed.filter(isAddress);
  return addresses.find(({ isPrivate }) => !isPrivate) ?? addresses[0] ?? listed[0];
}

function readAddress(written: string): Address {
  const text = written.replace(/^(\d+\.\d+\.\d+\.)(0\/24|#*)$/, '$1x');
  const bare = /^\[(.*)\](?::\d+)?$/.exec(text)?.[1] ?? text.replace(/^([\d.][\d.x*]*):\d+$/i, '$1');
  const network =
    bare.length <= 45 && /^[\da-f]*[.:].*[x*]$/i.test(bare) ? readAddress(unmasked(bare)) : undefined;
  if (network && isAddress(network)) {
    // A first part alone tells no place.
    return {
      ...network,
      name: Buffer.from(bare),
      ...(/^\d+\.\D/.test(bare) && !network.isPrivate && { v4: -1 }),
    };
  }
  const field = new Field();
  field.setText(bare);
  const v4 = ipv4Of(field);
  if (v4 >= 0) return { name: field.bytes, v4, isPrivate: isPrivateIpv4(v4) };
  if (!isIPv6(bare))
    return { name: Buffer.from(/^(-|\\N)$/.test(text) ? '' : text), v4: -1, isPrivate: text === 'localhost' };

  const canonical = new URL(`http://[${bare.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [before, after = []] = canonical.split('::').map((side) => (side ? side.split(':') : []));
  const groups = [...before, ...Array<string>(8 - before.length - after.length).fill('0'), ...after];
  const hex = groups.map((group) => group.padStart(4, '0')).join('');
  const v6 = Buffer.from(hex, 'hex');
  if (/^0{20}ffff/.test(hex)) return readAddress(v6.subarray(12).join('.'));
  const isPrivate = /^(f[cd]|fe[89ab]|0{31}1$)/.test(hex);
  return { name: Buffer.from(canonical), v4: tunnelled(hex, v6), v6, isPrivate };
}

/** `36.57.1.x` or `2409:8a00:****` with zeros for what is masked. */
const unmasked = (text: string): string =>
  text
    .replace(/(?<=[^:])(:+[x*]+)+$/i, (mask) => (text.slice(0, -mask.length).includes('::') ? ':0' : '::'))
    .replace(/[x*]+/gi, '0');

/** 6to4, Teredo and NAT64 addresses hold the client's IPv4 address. */
function tunnelled(hex: string, bytes: Buffer): number {
  if (hex.startsWith('2002')) return bytes.readUInt32BE(2);
  if (hex.startsWith('20010000')) return ~bytes.readUInt32BE(12) >>> 0;
  return hex.startsWith('0064ff9b') ? bytes.readUInt32BE(12) : -1;
}
