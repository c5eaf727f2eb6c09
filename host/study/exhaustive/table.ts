/** A list of 32-bit integers that grows, outside the garbage collector's heap. */
export class Column {
  items = new Int32Array(1024);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const items = new Int32Array(this.length + (this.length >> 1));
      items.set(this.items);
      this.items = items;
    }
    this.items[this.length++] = item;
  }
}

/** Numbers distinct rows of `width` integers from 0 up. Rows are kept whole, so no hash collision can hide one. */
export class Table {
  size = 0;
  private readonly cells = new Column();
  /** Open addressing. A slot is a row's number plus 1, and then its hash. */
  private slots = new Int32Array(2048);

  constructor(private readonly width: number) {}

  numberOf(row: ArrayLike<number>): number {
    const { slots, width } = this;
    const cells = this.cells.items;
    let hash = 0;
    for (let at = 0; at < width; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ row[at], 0x735a2d97);
    hash ^= hash >>> 15;

    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== hash) continue;
      const start = (slots[slot] - 1) * width;
      let at = 0;
      while (at < width && cells[start + at] === row[at]) at++;
      if (at === width) return slots[slot] - 1;
    }
    for (let at = 0; at < width; at++) this.cells.push(row[at]);
    slots[slot] = ++this.size;
    slots[slot + 1] = hash;
    if (3 * this.size > slots.length) this.spread();
    return this.size - 1;
  }

  rowAt(number: number): number[] {
    const row = [];
    for (let at = 0; at < this.width; at++) row.push(this.cells.items[number * this.width + at]);
    return row;
  }

  private spread(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = old[from + 1] & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

/** Numbers distinct values from 0 up, by their JSON. */
export class Catalogue<T> {
  readonly values: T[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(value: T): number {
    const key = JSON.stringify(value);
    if (!this.numbers.has(key)) this.numbers.set(key, this.values.push(value) - 1);
    return this.numbers.get(key) as number;
  }
}
