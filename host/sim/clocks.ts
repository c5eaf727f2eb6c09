/** Each node's own clock: an origin and a rate against the simulator's time, in whole microseconds. */
export class Clocks {
  private readonly originUs: Float64Array;
  private readonly rate: Float64Array;
  private readonly latestUs: Float64Array;
  /** Until one is reset, all show the simulator's time. */
  private areTrue = true;

  constructor(nodes: number) {
    this.originUs = new Float64Array(nodes);
    this.rate = new Float64Array(nodes).fill(1);
    this.latestUs = new Float64Array(nodes);
  }

  /** From `nowUs` on, the node's clock counts up from `localUs` at `rate`. Call it only while the node is down. */
  reset(node: number, nowUs: number, localUs: number, rate = this.rate[node]): void {
    this.areTrue = false;
    this.originUs[node] = localUs - nowUs * rate;
    this.rate[node] = rate;
    this.latestUs[node] = localUs;
  }

  read(node: number, nowUs: number): number {
    return this.areTrue ? Math.floor(nowUs) : this.readOwn(node, nowUs);
  }

  /** The simulator's time at which the node's clock shows `localUs`. */
  when(node: number, localUs: number): number {
    return this.areTrue ? localUs : (localUs - this.originUs[node]) / this.rate[node];
  }

  /** The node's timer for `localUs` has fired, so rounding must not leave its clock just short. */
  reach(node: number, localUs: number): void {
    if (!this.areTrue) this.latestUs[node] = Math.max(this.latestUs[node], localUs);
  }

  private readOwn(node: number, nowUs: number): number {
    return Math.max(this.latestUs[node], Math.floor(this.originUs[node] + nowUs * this.rate[node]));
  }
}
