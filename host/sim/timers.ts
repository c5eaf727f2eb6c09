const IDLE = -1;
const FIRST_ROOM = 64;

/** The event queue: reusable timers in a binary heap. Timers due together fire in the order they were set. */
export class Timers {
  nowUs = 0;
  private readonly actions: ((index: number) => void)[] = [];
  private readonly spare: number[] = [];
  private size = 0;
  private sequence = 0;
  /** The timer that fired last. It stays in the heap, since most set themselves again and then move only once. */
  private firing = IDLE;
  // The heap, by place.
  private dueUs = new Float64Array(FIRST_ROOM);
  private ids = new Int32Array(FIRST_ROOM);
  // By timer.
  private order = new Float64Array(FIRST_ROOM);
  private indices = new Int32Array(FIRST_ROOM);
  private places = new Int32Array(FIRST_ROOM);

  /** A timer that runs `action` each time that it comes due. */
  create(action: () => void): number {
    const id = this.spare.pop() ?? this.createMany(1, action);
    this.actions[id] = action;
    return id;
  }

  /** Consecutive timers that share an action, which is told whose turn it is, from 0. Returns the first. */
  createMany(count: number, action: (index: number) => void): number {
    const first = this.actions.length;
    while (first + count > this.places.length) this.grow();
    for (let index = 0; index < count; index++) {
      this.actions.push(action);
      this.indices[first + index] = index;
      this.places[first + index] = IDLE;
    }
    return first;
  }

  /** Runs `action` once. */
  at(timeUs: number, action: () => void): void {
    const id = this.create(() => {
      this.clear(id);
      this.spare.push(id);
      action();
    });
    this.set(id, timeUs);
  }

  /** Sets a timer, in place of any earlier setting. A time in the past means now. */
  set(id: number, timeUs: number): void {
    const place = this.places[id];
    const dueUs = timeUs < this.nowUs ? this.nowUs : timeUs;
    if (place !== IDLE && id !== this.firing && this.dueUs[place] === dueUs) return;
    if (id === this.firing) this.firing = IDLE;
    this.order[id] = this.sequence++;
    this.settle(place === IDLE ? this.size++ : place, id, dueUs);
  }

  clear(id: number): void {
    const place = this.places[id];
    if (place === IDLE) return;
    if (id === this.firing) this.firing = IDLE;
    this.places[id] = IDLE;
    const last = --this.size;
    if (place !== last) this.settle(place, this.ids[last], this.dueUs[last]);
  }

  /** When the next timer is due: Infinity if none is set. */
  get nextUs(): number {
    if (this.firing !== IDLE) this.clear(this.firing);
    return this.size > 0 ? this.dueUs[0] : Infinity;
  }

  fireNext(): void {
    this.nowUs = this.nextUs;
    this.firing = this.ids[0];
    this.actions[this.firing](this.indices[this.firing]);
  }

  /** Moves the hole at `place` up or down until the timer fits there. */
  private settle(place: number, id: number, timeUs: number): void {
    const { dueUs, order, ids, places, size } = this;
    const start = place;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (dueUs[parent] < timeUs || (dueUs[parent] === timeUs && order[ids[parent]] < order[id])) break;
      dueUs[place] = dueUs[parent];
      places[(ids[place] = ids[parent])] = place;
      place = parent;
    }
    for (let child = place === start ? 2 * place + 1 : size; child < size; child = 2 * place + 1) {
      if (child + 1 < size) {
        const left = dueUs[child];
        const right = dueUs[child + 1];
        // A sum, not a branch: which child is earlier cannot be predicted.
        child += left === right ? +(order[ids[child + 1]] < order[ids[child]]) : +(right < left);
      }
      if (dueUs[child] > timeUs || (dueUs[child] === timeUs && order[ids[child]] > order[id])) break;
      dueUs[place] = dueUs[child];
      places[(ids[place] = ids[child])] = place;
      place = child;
    }
    dueUs[place] = timeUs;
    places[(ids[place] = id)] = place;
  }

  private grow(): void {
    const doubled = <T extends Float64Array | Int32Array>(array: T, make: new (length: number) => T): T => {
      const larger = new make(2 * array.length);
      larger.set(array);
      return larger;
    };
    this.dueUs = doubled(this.dueUs, Float64Array);
    this.order = doubled(this.order, Float64Array);
    this.ids = doubled(this.ids, Int32Array);
    this.indices = doubled(this.indices, Int32Array);
    this.places = doubled(this.places, Int32Array);
  }
}
