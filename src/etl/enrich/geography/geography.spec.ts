import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import IP2Region from 'ip2region';
import { tempDir } from '../../../../test/support/cli.js';
import { Field } from '../../parse/record.js';
import { placeKeyOf, placeOfKey } from '../../../state/tally/place.js';
import { clientOf, ipv4Of } from './address.js';
import { bundledIpv4 } from './databases.js';
import { Locator } from './locator.js';
import { ABROAD, placeOfRegion, provinceNamed } from './names.js';
import { resolveRegion } from './regions.js';

const placeOf = (address: string, files?: string[]) =>
  placeOfKey(placeKeyOf(Locator.using(files).placeOf(clientOf(address))));
const named = (address: string, files?: string[]) => Object.values(placeOf(address, files)).join(' ').trim();

it('reads four parts of up to three digits as an address, whatever stands around them, and nothing else', () => {
  const part = fc.oneof(
    { weight: 8, arbitrary: fc.nat(270).map(String) },
    { weight: 1, arbitrary: fc.stringMatching(/^[0-9./:x]{0,4}$/) },
  );
  const texts = fc.array(part, { minLength: 3, maxLength: 5 }).map((parts) => parts.join('.'));
  fc.assert(
    fc.property(texts, fc.stringMatching(/^[0-9.]{0,3}$/), (text, around) => {
      const parts = text.split('.');
      const isAddress = parts.length === 4 && parts.every((each) => /^\d{1,3}$/.test(each) && +each < 256);
      const field = new Field();
      field.set(Buffer.from(around + text + around), around.length, around.length + text.length);
      expect(ipv4Of(field)).toBe(isAddress ? parts.reduce((sum, each) => sum * 256 + +each, 0) : -1);
    }),
    { numRuns: 5000, seed: 1 },
  );
});

describe('the bundled addresses', () => {
  const library = new IP2Region();

  it.each([
    ['114.247.50.2', '北京市 北京市'],
    ['2409:8a00::1', '北京市 北京市'],
    ['2002:7523:58d0::1', '陕西省 西安市'],
    ['8.8.8.8', '海外 美国'],
    ['2001:200::1', '海外 日本'],
    ['172.31.0.1', '内网'],
    ['fd00::1', '内网'],
    ['::1', '内网'],
    ['256.1.1.1', '未知'],
    ['example.com', '未知'],
    ['', '未知'],
  ])('put %s in %s', (address, place) => expect(named(address)).toBe(place));

  it("agree with ip2region's own search for IPv4, at the edges of ranges too", () => {
    const ranges = bundledIpv4();
    const address = fc
      .tuple(fc.nat(ranges.count - 1), fc.boolean())
      .map(([range, first]) => (first ? ranges.first(range) : ranges.last(range)));
    fc.assert(
      fc.property(address, (number) => {
        const text = [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
        const { country, province, city } = library.search(text)!;
        const place = placeOf(text);
        if (country && country !== '中国') return place.province === '海外' && place.city === country;
        return (
          place.province.startsWith(province) &&
          (province === '香港' || city === '内网IP' || place.city.startsWith(city))
        );
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  it('give IPv6 the spellings of IPv4, which a query can name', () => {
    const places = new Map<string, string>();
    for (const carrier of ['2409:8a', '2408:82', '240e:3']) {
      for (let block = 0; block < 0x1000; block++) {
        const hex = block.toString(16).padStart(3, '0');
        const address = `${carrier}${hex.slice(0, 2)}:${hex[2]}000::1`;
        places.set(named(address), address);
      }
    }
    expect(places.size).toBeGreaterThan(250);
    for (const address of places.values()) {
      const { province, city } = placeOf(address);
      expect(resolveRegion(province, city || undefined)).toEqual({ province, city: city || null });
      const found = library.search(address)!.province.slice(0, 2);
      if (province !== '海外') expect(province.startsWith(found)).toBe(true);
    }
  });
});

describe("a user's .xdb files", () => {
  /** Each range lies within one cell of the vector index, as ip2region's maker leaves them. */
  function xdb(version: 4 | 6, ranges: [first: string, last: string, region: string][]) {
    const bytesOf = (address: string) => clientOf(address).v6 ?? Buffer.from(address.split('.').map(Number));
    const head = Buffer.alloc(256 + 256 * 256 * 8);
    const regions = ranges.map(([, , region]) => Buffer.from(region));
    const base = head.length + Buffer.concat(regions).length;
    const size = version === 4 ? 14 : 38;
    const entries = ranges.map(([first, last], index) => {
      const pointer = Buffer.alloc(6);
      pointer.writeUInt16LE(regions[index].length);
      pointer.writeUInt32LE(head.length + Buffer.concat(regions.slice(0, index)).length, 2);
      [0, 4].forEach((at) =>
        head.writeUInt32LE(base + index * size, 256 + bytesOf(first).readUInt16BE() * 8 + at),
      );
      return Buffer.concat([
        ...[first, last].map((each) => (version === 4 ? bytesOf(each).reverse() : bytesOf(each))),
        pointer,
      ]);
    });
    head.writeUInt16LE(3);
    head.writeUInt32LE(base, 8);
    head.writeUInt32LE(base + (ranges.length - 1) * size, 12);
    head.writeUInt16LE(version, 16);
    const path = join(tempDir(), 'own.xdb');
    writeFileSync(path, Buffer.concat([head, ...regions, ...entries]));
    return path;
  }
  const v4 = xdb(4, [
    ['1.2.3.0', '1.2.3.9', '中国|0|广西|南宁|电信'],
    ['2.2.0.0', '2.2.255.255', '中国|新疆维吾尔自治区|白杨市|0'],
    ['3.3.0.0', '3.3.0.0', 'Australia|Queensland|Brisbane|0|AU'],
  ]);
  const v6 = xdb(6, [['240e::', '240e::ff', '中国|广东省|深圳市|电信|CN']]);

  it("are laid out here as ip2region's reader expects", async () => {
    const { IPv4, IPv6, loadContentFromFile, newWithBuffer } = await import('ip2region.js');
    expect(await newWithBuffer(IPv4, loadContentFromFile(v4)).search('1.2.3.9')).toBe(
      '中国|0|广西|南宁|电信',
    );
    expect(await newWithBuffer(IPv6, loadContentFromFile(v6)).search('240e::1')).toBe(
      '中国|广东省|深圳市|电信|CN',
    );
  });

  it('replace the bundled data of their family, under the same spellings', () => {
    const addresses = ['1.2.3.9', '1.2.3.10', '2.2.7.7', '3.3.0.0', '240e::ff', '240e::100'];
    expect(addresses.map((address) => named(address, [v4, v6]))).toEqual([
      '广西壮族自治区 南宁市',
      '未知',
      '新疆维吾尔自治区 白杨市',
      '海外 澳大利亚',
      '广东省 深圳市',
      '未知',
    ]);
    expect(named('2409:8a00::1', [v4])).toBe('北京市 北京市');
  });

  it.each([
    ['Dominican Republic|0|0|0|DO', '多米尼加'],
    ['Dominica|0|0|0|DM', '多米尼克'],
    ['Palestine|0|0|0|PS', '巴勒斯坦'],
    ['Réunion|0|0|0|RE', '留尼旺'],
    ['Saint Martin|0|0|0|MF', '圣马丁'],
    ['Sint Maarten|0|0|0|SX', '荷属圣马丁'],
    ['中非共和国|0|0|0', '中非'],
    ['刚果(金)|0|0|0', '刚果金'],
    ['Western Sahara|0|0|0|EH', '西撒哈拉'],
  ])('call %s %s', (region, city) => expect(placeOfRegion(region)).toEqual({ province: ABROAD, city }));

  it('reach every bundled country by its code, and by its standard Chinese name', () => {
    const [english, chinese] = ['en', 'zh'].map(
      (language) => new Intl.DisplayNames(language, { type: 'region' }),
    );
    const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
    const codes = letters.flatMap((first) => letters.map((second) => first + second));
    const unreached = (regionOf: (code: string) => string) => {
      const reached = new Set(codes.map((code) => placeOfRegion(regionOf(code)).city));
      return provinceNamed(ABROAD)!
        .cities.map(({ full }) => full)
        .filter((name) => !reached.has(name));
    };
    expect(unreached((code) => `${english.of(code)}|0|0|0|${code}`)).toEqual(['北美地区', '非洲地区']);
    expect(
      unreached((code) => `${chinese.of(code)}|0|0|0`).filter((name) => !/地区|安的列斯/.test(name)),
    ).toEqual([]);
  });

  it('are refused when they are something else', () => {
    expect(() => Locator.using([__filename])).toThrow('not an ip2region .xdb file');
    expect(() => Locator.using([v4, v4])).toThrow('two IPv4 files');
  });
});

describe('resolveRegion', () => {
  it.each(['广东', '广东省', 'Guangdong', 'CN-GD'])('knows %s', (name) => {
    expect(resolveRegion(name, undefined)).toEqual({ province: '广东省', city: null });
  });

  it.each([
    ['深圳', '广东省', '深圳市'],
    ['北京', '北京市', '北京市'],
    ['延边州', '吉林省', '延边朝鲜族自治州'],
    ['新竹县', '台湾省', '新竹县'],
    ['美国', '海外', '美国'],
    ['白杨', '新疆维吾尔自治区', '白杨市'],
  ])('finds the province of %s', (name, province, city) => {
    expect(resolveRegion(undefined, name, ['新疆维吾尔自治区\t白杨市'])).toEqual({ province, city });
  });

  it('says what was probably meant', () => {
    expect(() => resolveRegion('guangdon', undefined)).toThrow('Did you mean guangdong');
    expect(() => resolveRegion('深圳', undefined)).toThrow('Give 深圳市 as the city');
    expect(() => resolveRegion('浙江', '深圳')).toThrow('深圳市 is in 广东省');
    expect(() => resolveRegion(undefined, '深训')).toThrow('Did you mean 深圳');
  });
});
