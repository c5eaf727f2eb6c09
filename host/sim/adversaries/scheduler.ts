import { InputError } from "../../errors.js";
import type { PaperRadio } from "../../network/radio.js";
import { BROADCAST } from "../../runtime/abi.js";
import type { Medium } from "../observer.js";
import { suggestInputs } from "../problems/proposals.js";
import type { World } from "../world.js";

/** A frame on its way to one node. A broadcast is one message for each neighbour. */
export interface Message {
  readonly from: number;
  readonly to: number;
  readonly bytes: Uint8Array;
}

/** What a scheduler may know and do, besides ordering messages. */
export interface ScheduledRun {
  nodes: number;
  faultBound: number;
  /** In [0, 1), from the run's seed, so that the run replays. */
  random(): number;
  crash(node: number): void;
  /** Sets what each node proposes, unless the scenario has. Call it before returning the picker. */
  chooseInputs(inputs: number[]): void;
}

/**
 * Gives the message to deliver next, of those in flight, which are oldest first. Giving none lets time run on to the next
 * timer, or, if no timer is set, delivers the oldest. So a scheduler can delay a message at will, but never lose it.
 */
export type Picker = (pending: readonly Message[]) => Message | undefined;

/** An adversary that controls the order of delivery. It is called once as each run starts. */
export type Scheduler = (run: ScheduledRun) => Picker;

/** Puts `scheduler` in place of the paper radio's queues. */
export function useScheduler(world: World, scheduler: Scheduler): void {
  const random = world.random("scheduler");
  const pick = scheduler({
    nodes: world.size,
    faultBound: world.configs[0].faultBound,
    random: () => random.uniform(),
    crash: (node) => world.kill(node),
    chooseInputs: (inputs) => suggestInputs(world, inputs),
  });
  world.medium = new ScheduledMedium(world, pick);
}

class ScheduledMedium implements Medium {
  private readonly pending: Message[] = [];
  private readonly frames = new Map<Message, number>();
  private readonly timer: number;
  private readonly byteUs: number;
  private isRunning = false;

  constructor(
    private readonly world: World,
    private readonly pick: Picker,
  ) {
    this.timer = world.timers.create(() => this.deliverNext());
    this.byteUs = 8e6 / (world.plan.radio as PaperRadio).rateBps;
  }

  ready(): boolean {
    return true;
  }

  send(from: number, destination: number, frame: number): void {
    const { world } = this;
    const bytes = world.instance.dataOf(frame).slice();
    for (const to of world.plan.topology.neighbours[from]) {
      if (destination !== BROADCAST && destination !== to) continue;
      world.transmit(from, bytes.length, bytes.length * this.byteUs, world.instance.rumorsOf(frame));
      // Frames for a node that has yet to join are held for it.
      if (!world.up[to] && world.crashes[to] > 0) continue;
      const message = { from, to, bytes };
      world.frames.retain(frame);
      this.frames.set(message, frame);
      this.pending.push(message);
    }
    world.frames.release(frame);
    if (!this.isRunning) this.pace();
  }

  private deliverNext(): void {
    const { world, pending } = this;
    const picked = this.pick(pending);
    if (picked === undefined && world.timers.nextUs < Infinity)
      return world.timers.set(this.timer, world.timers.nextUs);
    const place = picked === undefined ? 0 : pending.indexOf(picked);
    if (place < 0) throw new InputError("scheduler: expected one of the pending messages, or undefined");
    const [message] = pending.splice(place, 1);
    const frame = this.frames.get(message) as number;
    this.frames.delete(message);
    world.quietAtUs = Math.max(world.quietAtUs, world.nowUs);
    world.deliver(message.from, message.to, frame);
    world.frames.release(frame);
    this.pace();
  }

  /** The more there is in flight, the faster it drains, so that the mean delay stays one message's airtime. */
  private pace(): void {
    const { world, pending } = this;
    this.isRunning = pending.length > 0;
    if (!this.isRunning) return;
    world.timers.set(this.timer, world.nowUs + (pending[0].bytes.length * this.byteUs) / pending.length);
  }
}
