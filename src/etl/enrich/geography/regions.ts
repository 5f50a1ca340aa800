import { didYouMean } from '../../../runtime/errors/nearest.js';
import { quoted } from '../../../runtime/errors/printable.js';
import { Problem } from '../../../runtime/errors/problem.js';
import { placeOfKey, type Region } from '../../../state/tally/place.js';
import { cityNamed, idOf, placeIn, type Province, provinceNamed, PROVINCES } from './names.js';

/**
 * The stored names for what a user typed. A city alone gives its province too. `seen` are the place keys
 * of a store, which may hold cities that only a user's address file knows.
 */
export function resolveRegion(
  province: string | undefined,
  city: string | undefined,
  seen: Iterable<string> = [],
): Region {
  const within = province === undefined ? undefined : findProvince(province.trim());
  if (city === undefined) return { province: within?.full ?? null, city: null };

  const name = city.trim();
  const found = findCity(name, within ? [within] : PROVINCES);
  if (found) return found;
  const stored = [...seen]
    .map(placeOfKey)
    .filter((place) => place.city && (!within || place.province === within.full));
  const own = stored.find((place) => place.city === name || place.city === `${name}市`);
  if (own) return own;

  const elsewhere = findCity(name, PROVINCES);
  if (elsewhere) {
    throw new Problem(
      'unknown_place',
      `${elsewhere.city} is in ${elsewhere.province}, not in ${within?.full}.`,
    );
  }
  const known = (within ? [within] : PROVINCES).flatMap(({ cities }) => cities.map(({ short }) => short));
  const hint = didYouMean(name.replace(/市$/, ''), new Set([...known, ...stored.map((place) => place.city)]));
  throw new Problem(
    'unknown_place',
    `Unknown city ${quoted(name)}.${hint || ' Write it in Chinese, such as 深圳.'}`,
  );
}

function findProvince(name: string): Province {
  const province = provinceNamed(name);
  if (province) return province;
  const city = findCity(name, PROVINCES);
  const known = PROVINCES.flatMap(({ short, latin }) => [short, ...latin]);
  const hint = city
    ? ` Give ${city.city} as the city; its province is ${city.province}.`
    : didYouMean(name.replace(/省$/, ''), known) || ' Write it as 广东, 广东省, guangdong or CN-GD.';
  throw new Problem('unknown_place', `Unknown province ${quoted(name)}.${hint}`);
}

export function findCity(
  name: string,
  provinces: Province[],
): { province: string; city: string } | undefined {
  for (const province of provinces) {
    const isMunicipality = province.cities.length === 1 && provinceNamed(name) === province;
    const city = isMunicipality ? province.full : cityNamed(province, name);
    if (city) return { province: province.full, city };
  }
  return undefined;
}

/** Place ids have 16 bits, and input must not be able to use them up. */
const MAX_UNKNOWN_CITIES = 10_000;
const unknownCities = new Set<string>();

/**
 * The place that a record gives in its own columns, or nothing if they name none. With `keepUnknown`, a city
 * that we do not know is kept too: the record's writer may have had a newer address file.
 */
export function storedPlace(
  provinceName: string,
  cityName: string,
  keepUnknown: boolean,
): number | 'too_many' | undefined {
  const province = provinceNamed(provinceName.trim());
  const name = cityName.trim();
  if (!province) {
    const found = findCity(name, PROVINCES);
    return found && idOf(found);
  }
  const city = cityNamed(province, name);
  if (city || !keepUnknown || !/^\P{Cc}{1,60}$/u.test(name)) return idOf(placeIn(province, city ?? ''));
  const key = `${province.full} ${name}`;
  if (!unknownCities.has(key) && unknownCities.size >= MAX_UNKNOWN_CITIES) return 'too_many';
  unknownCities.add(key);
  return idOf({ province: province.full, city: name });
}
