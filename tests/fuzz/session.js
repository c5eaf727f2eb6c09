// One session: a node relives part of a real run, and then damaged frames mix with the rest of it.
import { mutate, mutateConfig } from "./mutate.js";

const MAX_PREFIX_CALLS = 120;
const MAX_TIME_US = 2 ** 52;

export class Session {
  /** `tally` counts what was tried and what was accepted. */
  constructor(rig, life, random, tally) {
    Object.assign(this, { rig, life, random, tally, next: 1, nowUs: life.script[0].timeUs });
    /** Damaged frames that the node took, to damage further. */
    this.accepted = [];
  }

  fuzzFrames(memory) {
    const { rig, life, random } = this;
    if (!rig.start(life.script[0], memory)) throw new Error("a recorded configuration did not start");
    for (let left = random.below(Math.min(life.script.length, MAX_PREFIX_CALLS)); left > 0; left--) this.relive();
    this.disturb(16 << random.below(6));
  }

  /** Returns whether the module took the damaged configuration. */
  fuzzConfig(memory) {
    const [init] = this.life.script;
    this.tally.configs++;
    if (!this.rig.start({ ...init, data: mutateConfig(init.data, this.random) }, memory)) return false;
    this.tally.startedConfigs++;
    this.relive();
    this.disturb(16);
    return true;
  }

  disturb(frames) {
    const { random } = this;
    // Some sessions stay close to the real run, and some starve the node of polls so that its tables fill.
    const realShare = random.pick([0.02, 0.1, 0.5]);
    const pollShare = random.pick([0.02, 0.2, 0.5]);
    while (frames-- > 0) {
      while (random.chance(realShare)) this.relive();
      this.receiveDamaged();
      while (random.chance(pollShare)) this.poll();
      if (random.chance(0.03)) this.surprise();
    }
    this.call("drain");
  }

  /** The next call of the real run, or once that is over any of its frames. */
  relive() {
    const { life, rig } = this;
    const { name, timeUs, peer, tag, data } = life.script[this.next++] ?? this.random.pick(life.heard);
    this.nowUs = Math.max(this.nowUs, timeUs);
    if (!(data?.length > rig.ioBytes)) this.call(name, data, peer, tag);
  }

  receiveDamaged() {
    const { life, random, accepted, tally } = this;
    const upcoming = life.script[this.next + random.below(4)];
    let model = random.pick(accepted.length > 0 && random.chance(0.4) ? accepted : life.heard);
    if (upcoming?.name === "receive" && random.chance(0.4)) model = upcoming;
    const data = mutate(model.data, random.pick(life.heard).data, this.rig.ioBytes, random);
    const peer = random.chance(0.85) ? model.peer : this.anyPeer();
    tally.frames++;
    if (this.call("receive", data, peer) < 0) return;
    tally.acceptedFrames++;
    accepted.push({ data, peer });
  }

  anyPeer() {
    const { random } = this;
    const { capacity } = this.rig;
    return random.chance(0.8) ? random.below(capacity) : random.pick([capacity, 0xffff, random.below(0xffff)]);
  }

  /** Mostly on time, but a host may also poll early. */
  poll() {
    const { deadlineUs } = this.rig;
    const isOnTime = deadlineUs < MAX_TIME_US && this.random.chance(0.9);
    if (isOnTime) this.nowUs = Math.max(this.nowUs, deadlineUs);
    this.call("poll");
  }

  /** What else a host may do at any time: pause, save, restore, or submit anything. */
  surprise() {
    const { random, life } = this;
    const choice = random.below(5);
    if (choice === 0) this.nowUs += random.below(2 ** random.below(42));
    else if (choice === 1) this.call("save");
    else if (choice === 2) this.call("resume", undefined, 0, random.word());
    else {
      const { data, tag = 0 } = life.script.find(({ name }) => name === "submit") ?? life.heard[0];
      const otherTag = random.pick([tag, tag, tag + 1, 2 ** random.below(33) - 1]);
      this.call("submit", mutate(data, data, this.rig.ioBytes, random), 0, otherTag);
    }
  }

  call(name, data, peer, tag) {
    return this.rig.apply({ name, timeUs: this.nowUs, peer, tag, data });
  }
}
