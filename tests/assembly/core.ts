import { Bitset, NONE } from "../../assembly/core/bitset";
import { Bytes } from "../../assembly/core/memory";
import { Neighbours } from "../../assembly/core/neighbours";
import { Random } from "../../assembly/core/random";
import { Fault, OK } from "../../assembly/core/status";
import { ValueStore } from "../../assembly/core/value-store";
import { configOf, ioOf, zeroed } from "./fixtures";

describe("Bitset", () => {
  it("keeps members on both sides of a word boundary", () => {
    const set = zeroed<Bitset>(Bitset.sizeFor(70));
    expect(set.first(70)).toBe(NONE);
    set.add(31);
    set.add(32);
    set.add(69);
    set.remove(31);
    expect(set.has(31)).toBe(false);
    expect(set.first(70)).toBe(32);
    expect(set.count(70)).toBe(2);
    expect(set.nth(1)).toBe(69);
  });

  it("fills up to its last bit and no further", () => {
    for (let bits: u32 = 0; bits < 70; bits++) {
      const set = zeroed<Bitset>(Bitset.sizeFor(96));
      set.fill(bits);
      expect(set.count(96)).toBe(bits);
    }
  });
});

describe("Bytes", () => {
  it("copies exactly the length asked for", () => {
    const source = ioOf([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]).data;
    for (let length: u32 = 0; length < 12; length++) {
      const target = zeroed<Bytes>(16);
      target.copyFrom(source, length);
      expect(target.equals(source, length)).toBe(true);
      expect(target.get<u8>(length)).toBe(0);
    }
  });
});

describe("Random", () => {
  it("spreads its draws evenly below a bound", () => {
    const random = zeroed<Random>(4);
    const counts = [0, 0, 0];
    for (let draw = 0; draw < 3000; draw++) counts[random.below(3)]++;
    for (let face = 0; face < 3; face++) expect(abs(counts[face] - 1000)).toBeLessThan(100);
  });
});

describe("Neighbours", () => {
  it("finds each neighbour's slot, and no stranger's", () => {
    const config = configOf([2, 3, 9, 20, 39]);
    const neighbours = zeroed<Neighbours>(Neighbours.sizeFor(config));
    neighbours.init(config);
    for (let id: u16 = 0; id < 42; id++) expect(neighbours.slotOf(id)).toBe([<u16>2, 3, 9, 20, 39].indexOf(id));
  });
});

describe("ValueStore", () => {
  it("reports each change once", () => {
    const config = configOf([]);
    const values = zeroed<ValueStore>(ValueStore.sizeFor(config));
    values.init(config);
    values.put(39, ioOf([1]).data);
    values.put(39, ioOf([2]).data);
    expect(values.count).toBe(1);
    expect(values.valueOf(39).get<u8>(0)).toBe(2);
    expect(values.takeChange()).toBe(39);
    expect(values.takeChange()).toBe(NONE);
  });
});

describe("Config", () => {
  it("refuses neighbours that are unordered, the node itself or beyond the capacity", () => {
    expect(configOf([1, 2]).check(132)).toBe(OK);
    expect(configOf([2, 1]).check(132)).toBe(Fault.BadConfig);
    expect(configOf([0, 1]).check(132)).toBe(Fault.BadConfig);
    expect(configOf([1, 40]).check(132)).toBe(Fault.BadConfig);
  });
});
