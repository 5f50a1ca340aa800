import { Problem } from '../../../runtime/errors/problem.js';
import { UNKNOWN_PLACE } from '../../../state/tally/place.js';
import { type Address, isPrivateIpv4 } from './address.js';
import { bundledIpv4, bundledIpv6, type Ipv6Places, openXdb } from './databases.js';
import { Ipv4Index } from './ipv4-index.js';
import { idOf, PRIVATE } from './names.js';

const PRIVATE_PLACE = idOf({ province: PRIVATE, city: '' });
const locators = new Map<string, Locator>();

/** Finds the places of addresses. The bundled data is read when it is first needed. */
export class Locator {
  private v4?: Ipv4Index;
  private v6?: Ipv6Places;

  /** One for each thread and choice of files, since each holds megabytes. */
  static using(xdbFiles: string[] = []): Locator {
    const key = xdbFiles.join('\n');
    if (!locators.has(key)) locators.set(key, new Locator(xdbFiles));
    return locators.get(key)!;
  }

  private constructor(xdbFiles: string[]) {
    for (const { v4, v6 } of xdbFiles.map(openXdb)) {
      if (v4 ? this.v4 : this.v6) {
        throw new Problem(
          'invalid_option',
          `--xdb names two ${v4 ? 'IPv4' : 'IPv6'} files; give one of each at most`,
        );
      }
      if (v4) this.v4 = new Ipv4Index(v4);
      else this.v6 = v6;
    }
  }

  placeOfIpv4(address: number): number {
    return isPrivateIpv4(address)
      ? PRIVATE_PLACE
      : (this.v4 ??= new Ipv4Index(bundledIpv4())).placeOf(address);
  }

  placeOf({ v4, v6, isPrivate }: Address): number {
    if (isPrivate) return PRIVATE_PLACE;
    if (v4 >= 0) return this.placeOfIpv4(v4);
    return v6 ? (this.v6 ??= bundledIpv6())(v6) : UNKNOWN_PLACE;
  }
}
