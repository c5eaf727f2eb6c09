// Protocols 1 and 2 of the gossip paper, transcribed line by line with no thought for speed. A rumor is its origin.
// Each takes `send(to, message)`; `spread` takes `choose(set)`, so that a test can follow a module's random choice.

const union = (a, b) => new Set([...a, ...b]);
const minus = (a, b) => new Set([...a].filter((x) => !b.has(x)));
const isProperSubset = (a, b) => a.size < b.size && [...a].every((x) => b.has(x));

export class ReferenceBe {
  constructor(i, neighbours, tau, now, send) {
    Object.assign(this, { i, neighbours, tau, send });
    this.knownBy = { [i]: new Set([i]) }; // 1
    for (const k of neighbours) this.knownBy[k] = new Set(); // 2
    this.N = new Set(neighbours); // 3
    this.T = now; // 4
  }

  get known() {
    return [...this.knownBy[this.i]];
  }

  get deadline() {
    return this.N.size > 0 ? this.T : Infinity; // 11
  }

  receive(k, { rumors }) {
    const { knownBy, i } = this;
    knownBy[i] = union(knownBy[i], rumors); // 7
    knownBy[k] = union(knownBy[k], rumors); // 8
    this.N = new Set(this.neighbours.filter((j) => isProperSubset(knownBy[j], knownBy[i]))); // 9
  }

  spread(now, choose) {
    const { knownBy, i } = this;
    const j = choose(this.N); // 12
    const unknown = minus(knownBy[i], knownBy[j]); // 13
    this.send(j, { kind: "SPREAD", rumors: [...unknown] }); // 14
    knownBy[j] = union(knownBy[j], unknown); // 15
    this.N.delete(j); // 16
    this.T = now + this.tau; // 17
  }
}

export class ReferenceMo {
  constructor(i, neighbours, tau, now, send) {
    Object.assign(this, { i, neighbours, tau, send });
    this.known = [i]; // 1
    this.by = { [i]: 1 }; // 2
    for (const k of neighbours) this.by[k] = 0; // 3
    this.S = new Set(neighbours); // 4
    this.P = new Set(); // 5
    this.T = now; // 6
  }

  get deadline() {
    return this.S.size > 0 ? this.T : Infinity; // 31
  }

  receive(k, { kind, rumors }) {
    const { known, by, i } = this;
    if (kind === "OK") this.P.delete(k); // 20
    for (const rumor of rumors) if (!known.includes(rumor)) known[by[i]++] = rumor; // 9–13, 21–25
    if (kind === "SPREAD") {
      const unknown = minus(known.slice(by[k], by[i]), new Set(rumors)); // 14
      this.send(k, { kind: "OK", rumors: [...unknown] }); // 15
      by[k] = by[i]; // 16
    } else {
      while (by[k] < by[i] && rumors.includes(known[by[k]])) by[k]++; // 26–28
    }
    this.S = new Set(this.neighbours.filter((j) => by[j] < by[i] && !this.P.has(j))); // 17, 29
  }

  spread(now, choose) {
    const { known, by, i } = this;
    const k = choose(this.S); // 32
    this.send(k, { kind: "SPREAD", rumors: known.slice(by[k], by[i]) }); // 33, 34
    this.S.delete(k); // 35
    this.P.add(k); // 36
    by[k] = by[i]; // 37
    this.T = now + this.tau; // 38
  }
}

export const REFERENCES = { be: ReferenceBe, mo: ReferenceMo };
