import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../../dist/host/random.js";
import { Calendar, NONE } from "../../dist/host/sim/calendar.js";

const DELAYS = {
  "that often tie": (random) => random.below(3),
  "from nanoseconds to years": (random) => 10 ** (16 * random.uniform() - 3),
  "in bursts between long silences": (random, step) => (step % 700 < 150 ? 1e9 : 0) + random.uniform(),
  "that may never end": (random) => (random.chance(0.02) ? Infinity : random.below(1000)),
};

for (const [name, delay] of Object.entries(DELAYS)) {
  test(`the calendar agrees with a sorted list, for delays ${name}`, () => {
    const random = new Random(1, name);
    const calendar = new Calendar();
    let model = [];
    let nowUs = 0;
    for (let step = 0; step < 8000; step++) {
      const count = 10 + (step >> 4);
      calendar.reserve(count);
      const entry = random.below(count);
      if (calendar.has(entry)) calendar.remove(entry);
      model = model.filter((other) => other.entry !== entry);
      const timeUs = nowUs + delay(random, step);
      calendar.add(entry, timeUs);
      model.splice(model.findLastIndex((other) => other.timeUs <= timeUs) + 1, 0, { entry, timeUs });
      for (;;) {
        assert.equal(calendar.first(), model[0]?.entry ?? NONE);
        if (!(model[0]?.timeUs < Infinity) || random.chance(step % 1000 < 950 ? 0.7 : 0.02)) break;
        nowUs = model[0].timeUs;
        calendar.remove(model.shift().entry);
      }
    }
  });
}
