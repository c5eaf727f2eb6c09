export const NONE = -1;

/** Steps that an entry may take to find its place, on average, before the days are made shorter. */
const STEPS_AN_ENTRY = 2;
const SHORTENING = 8;

/**
 * Small numbers, each with a time, earliest first and ties in order of adding: after Brown's calendar queue. A page of
 * days covers the near future, and each day is a sorted list. Later entries wait, unsorted, until the page is turned.
 * Days are kept about as long as the gap between entries, so adding and taking cost the same however many there are.
 */
export class Calendar {
  // Each list is a ring through its head. Entries come first, then the days' heads, then the head of the later entries.
  private timesUs = new Float64Array(0);
  private next = new Int32Array(0);
  private previous = new Int32Array(0);
  private capacity = 0;
  private later = 0;
  /** The head of a day before which all are empty. */
  private today = 0;
  private startUs = 0;
  private daysPerUs = 1;
  private addedToPage = 0;
  private steps = 0;

  constructor() {
    this.allocate(32);
  }

  /** Makes room for the entries below `count`. */
  reserve(count: number): void {
    if (count <= this.capacity) return;
    const entries = this.takeAll();
    this.allocate(Math.max(count, 2 * this.capacity));
    this.fillPage(entries);
  }

  has(entry: number): boolean {
    return this.next[entry] !== NONE;
  }

  timeOf(entry: number): number {
    return this.timesUs[entry];
  }

  /** The entry must not be in the calendar. */
  add(entry: number, timeUs: number): void {
    this.timesUs[entry] = timeUs;
    this.insert(entry);
    if (this.isCrowded) this.shortenDays([]);
  }

  /** The entry must be in the calendar. */
  remove(entry: number): void {
    const { next, previous } = this;
    next[previous[entry]] = next[entry];
    previous[next[entry]] = previous[entry];
    next[entry] = NONE;
  }

  /** The earliest entry, or NONE. */
  first(): number {
    const { next, later } = this;
    let day = this.today;
    while (day < later && next[day] === day) day++;
    this.today = day;
    return day < later ? next[day] : this.turnPage();
  }

  private get isCrowded(): boolean {
    return this.steps > this.capacity + STEPS_AN_ENTRY * this.addedToPage;
  }

  private insert(entry: number): void {
    const { timesUs, next, previous, capacity, later } = this;
    const timeUs = timesUs[entry];
    const days = (timeUs - this.startUs) * this.daysPerUs;
    let before = previous[later];
    if (days < later - capacity) {
      const day = days > 0 ? capacity + (days | 0) : capacity;
      if (day < this.today) this.today = day;
      for (before = previous[day]; timesUs[before] > timeUs; before = previous[before]) this.steps++;
    }
    const after = next[before];
    next[entry] = after;
    previous[entry] = before;
    next[before] = previous[after] = entry;
    this.addedToPage++;
  }

  /** Starts a page at the earliest of the later entries, at the pace of the page before. Returns that entry, or NONE. */
  private turnPage(): number {
    const { timesUs, next, later } = this;
    let earliest = next[later];
    if (earliest === later) return NONE;
    for (let entry = earliest; entry !== later; entry = next[entry]) {
      if (timesUs[entry] < timesUs[earliest]) earliest = entry;
    }
    if (timesUs[earliest] === Infinity) return earliest;
    const entries = this.takeAll();
    this.daysPerUs = Math.max(1, this.addedToPage - entries.length) / (timesUs[earliest] - this.startUs);
    this.fillPage(entries);
    return earliest;
  }

  private shortenDays(waiting: number[]): void {
    this.daysPerUs *= SHORTENING;
    this.fillPage(this.takeAll().concat(waiting));
  }

  private fillPage(entries: number[]): void {
    const earliestUs = entries.reduce((least, entry) => Math.min(least, this.timesUs[entry]), Infinity);
    if (earliestUs < Infinity) this.startUs = earliestUs;
    this.addedToPage = this.steps = 0;
    for (let done = 0; done < entries.length; done++) {
      if (this.isCrowded) return this.shortenDays(entries.slice(done));
      this.insert(entries[done]);
    }
  }

  /** Empties every list. Ties share one, so they stay in order. */
  private takeAll(): number[] {
    const { next, previous, later } = this;
    const entries: number[] = [];
    for (let head = this.today; head <= later; head++) {
      for (let entry = next[head]; entry !== head; entry = next[entry]) entries.push(entry);
      next[head] = previous[head] = head;
    }
    this.today = later;
    return entries;
  }

  /** Empty lists, with two days for each entry. The entries keep their times. */
  private allocate(capacity: number): void {
    const length = 3 * capacity + 1;
    const timesUs = new Float64Array(length).fill(-Infinity);
    timesUs.set(this.timesUs.subarray(0, this.capacity));
    this.timesUs = timesUs;
    this.next = new Int32Array(length).fill(NONE);
    this.previous = new Int32Array(length);
    for (let head = capacity; head < length; head++) this.next[head] = this.previous[head] = head;
    this.capacity = capacity;
    this.today = this.later = length - 1;
  }
}
