/** All that one origin has published, in order. Values are packed, because a long run publishes millions. */
export class Publishes {
  readonly atUs: number[] = [];
  /** How often the publisher had lost its counter by then. */
  readonly losses: number[] = [];
  private bytes: Uint8Array;

  constructor(private readonly valueBytes: number) {
    this.bytes = new Uint8Array(valueBytes);
  }

  get count(): number {
    return this.atUs.length;
  }

  add(value: Uint8Array, atUs: number, losses: number): void {
    const end = this.count * this.valueBytes;
    if (end === this.bytes.length) {
      const grown = new Uint8Array(2 * end);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    this.bytes.set(value, end);
    this.atUs.push(atUs);
    this.losses.push(losses);
  }

  valueAt(place: number): Uint8Array {
    return this.bytes.subarray(place * this.valueBytes, (place + 1) * this.valueBytes);
  }

  /** Whether the value at `place` was also published with another count of losses. */
  recursAcrossLoss(place: number): boolean {
    const value = this.valueAt(place);
    return this.losses.some((losses, other) => losses !== this.losses[place] && this.holds(other, value));
  }

  holds(place: number, value: Uint8Array): boolean {
    const { bytes, valueBytes } = this;
    for (let at = 0; at < valueBytes; at++) if (bytes[place * valueBytes + at] !== value[at]) return false;
    return value.length === valueBytes;
  }
}
