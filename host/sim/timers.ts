import { Calendar, NONE } from "./calendar.js";

/** The event queue: reusable timers. Timers due together fire in the order they were set. */
export class Timers {
  nowUs = 0;
  private readonly calendar = new Calendar();
  private readonly actions: ((index: number) => void)[] = [];
  private readonly indices: number[] = [];
  private readonly spare: number[] = [];

  /** A timer that runs `action` each time that it comes due. */
  create(action: () => void): number {
    const id = this.spare.pop() ?? this.createMany(1, action);
    this.actions[id] = action;
    return id;
  }

  /** Consecutive timers that share an action, which is told whose turn it is, from 0. Returns the first. */
  createMany(count: number, action: (index: number) => void): number {
    const first = this.actions.length;
    this.calendar.reserve(first + count);
    for (let index = 0; index < count; index++) {
      this.actions.push(action);
      this.indices.push(index);
    }
    return first;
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
    const { calendar } = this;
    const dueUs = timeUs < this.nowUs ? this.nowUs : timeUs;
    if (calendar.has(id)) {
      if (calendar.timeOf(id) === dueUs) return;
      calendar.remove(id);
    }
    calendar.add(id, dueUs);
  }

  clear(id: number): void {
    if (this.calendar.has(id)) this.calendar.remove(id);
  }

  /** When the next timer is due: Infinity if none is set. */
  get nextUs(): number {
    const id = this.calendar.first();
    return id === NONE ? Infinity : this.calendar.timeOf(id);
  }

  /** Fires the next timer, unless there is none by `latestUs`. Returns whether it did. */
  fireNext(latestUs = Infinity): boolean {
    const { calendar } = this;
    const id = calendar.first();
    if (id === NONE || calendar.timeOf(id) > latestUs) return false;
    this.nowUs = calendar.timeOf(id);
    calendar.remove(id);
    this.actions[id](this.indices[id]);
    return true;
  }
}
