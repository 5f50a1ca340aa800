const MOST_SLOTS = 65_536;
const SLOTS_A_ROW = 4;

/** How many rows each network has. Networks may share a slot, so a load can be a few too high. */
export class NetworkLoads {
  private readonly loads: Uint32Array;
  private readonly mask: number;

  /** @param order The rows to count, if not all. */
  constructor(network: Uint32Array, order?: Uint32Array) {
    const { length } = order ?? network;
    const loads = new Uint32Array(Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(SLOTS_A_ROW * length + 1))));
    // Samples keep the low hashes, so only the low bits are even.
    const mask = loads.length - 1;
    for (let i = 0; i < length; i++) loads[network[order ? order[i] : i] & mask]++;
    [this.loads, this.mask] = [loads, mask];
  }

  of(network: number): number {
    return this.loads[network & this.mask];
  }
}
