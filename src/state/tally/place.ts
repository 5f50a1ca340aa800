/** `city` is empty where only the province is known. */
export interface Place {
  province: string;
  city: string;
}

/** The part of the country that a query asks about. Neither name means the whole of it. */
export interface Region {
  province: string | null;
  city: string | null;
}

/** A place's stored spelling. The tab sorts before any letter, so a province's places lie together. */
export const placeKey = ({ province, city }: Place): string => `${province}\t${city}`;

export function placeOfKey(key: string): Place {
  const [province, city] = key.split('\t');
  return { province, city };
}

const keys: string[] = [];
const ids = new Map<string, number>();

/** A small number for a place. It holds within this thread only: stores keep the names. */
export function placeId(key: string): number {
  let id = ids.get(key);
  if (id === undefined) {
    id = keys.push(key) - 1;
    if (id > 0xffff) throw new RangeError('The address data names more than 65,536 places');
    ids.set(key, id);
  }
  return id;
}

export const placeKeyOf = (id: number): string => keys[id];

/** Every id is below this. */
export const placeCount = (): number => keys.length;

export const UNKNOWN_PLACE = placeId(placeKey({ province: '未知', city: '' }));
