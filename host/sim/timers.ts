const IDLE = -1;

/** The event queue: reusable timers in a binary heap. Timers due together fire in the order they were set. */
export class Timers {
  nowUs = 0;
  private readonly actions: (() => void)[] = [];
  private readonly spare: number[] = [];
  private size = 0;
  private sequence = 0;
  // The heap, as parallel arrays, and each timer's place in it.
  private dueUs = new Float64Array(1024);
  private order = new Float64Array(1024);
  private ids = new Int32Array(1024);
  private places = new Int32Array(1024);

  /** A timer that runs `action` each time that it comes due. */
  create(action: () => void): number {
    const id = this.spare.pop() ?? this.actions.length;
    if (id === this.places.length) this.grow();
    this.actions[id] = action;
    this.places[id] = IDLE;
    return id;
  }

  /** Runs `action` once. */
  at(timeUs: number, action: () => void): void {
    const id = this.create(() => {
      this.spare.push(id);
      action();
    });
    this.set(id, timeUs);
  }

  /** Sets a timer, in place of any earlier setting. A time in the past means now. */
  set(id: number, timeUs: number): void {
    const place = this.places[id];
    const dueUs = timeUs < this.nowUs ? this.nowUs : timeUs;
    if (place === IDLE) this.settle(this.size++, id, dueUs, this.sequence++);
    else if (this.dueUs[place] !== dueUs) this.settle(place, id, dueUs, this.sequence++);
  }

  clear(id: number): void {
    const place = this.places[id];
    if (place === IDLE) return;
    this.places[id] = IDLE;
    const last = --this.size;
    if (place !== last) this.settle(place, this.ids[last], this.dueUs[last], this.order[last]);
  }

  /** When the next timer is due: Infinity if none is set. */
  get nextUs(): number {
    return this.size > 0 ? this.dueUs[0] : Infinity;
  }

  fireNext(): void {
    const id = this.ids[0];
    this.nowUs = this.dueUs[0];
    this.clear(id);
    this.actions[id]();
  }

  /** Moves the hole at `place` up or down until the timer fits there. */
  private settle(place: number, id: number, timeUs: number, sequence: number): void {
    const { dueUs, order, ids, places, size } = this;
    const start = place;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (dueUs[parent] < timeUs || (dueUs[parent] === timeUs && order[parent] < sequence)) break;
      dueUs[place] = dueUs[parent];
      order[place] = order[parent];
      places[(ids[place] = ids[parent])] = place;
      place = parent;
    }
    for (let child = place === start ? 2 * place + 1 : size; child < size; child = 2 * place + 1) {
      if (child + 1 < size) {
        const gap = dueUs[child + 1] - dueUs[child];
        child += +((gap === 0 ? order[child + 1] - order[child] : gap) < 0);
      }
      if (dueUs[child] > timeUs || (dueUs[child] === timeUs && order[child] > sequence)) break;
      dueUs[place] = dueUs[child];
      order[place] = order[child];
      places[(ids[place] = ids[child])] = place;
      place = child;
    }
    dueUs[place] = timeUs;
    order[place] = sequence;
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
    this.places = doubled(this.places, Int32Array);
  }
}
