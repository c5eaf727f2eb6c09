import type { SharedRadio } from "../../network/radio.js";
import type { Random } from "../../random.js";

/** What a radio is doing with its own frame. `resting` keeps it to its duty cycle. */
export type Phase = "idle" | "backoff" | "sending" | "awaiting ack" | "resting";

/** One node's radio on the shared medium: what it hears, and its place in the contention for the channel. */
export class Station {
  /** The id that it answers to. */
  address = -1;
  hearers: Station[] = [];
  phase: Phase = "idle";
  timer = 0;

  // The frame in hand.
  frame = 0;
  to = 0;
  attempts = 0;
  /** A retry is acknowledged again, but is not handed to the module twice. */
  handedTo: Station[] = [];

  /** The station that is owed an acknowledgement, until that has been sent. */
  ackTo: Station | null = null;
  ackOnAir = false;
  ackEndsUs = 0;
  ackTimer = 0;

  /** The sender of the packet that it is receiving, for as long as nothing else has overlapped that. */
  lockedTo: Station | null = null;
  /** When the last signal here ends, its own included. */
  signalEndsUs = 0;
  restsUntilUs = 0;

  window = 0;
  refusals = 0;
  private slots = 0;
  private countFromUs = 0;
  // The latest stretch in which carrier sense finds the channel busy.
  private busyFromUs = -Infinity;
  private busyUntilUs = -Infinity;

  constructor(
    readonly node: number,
    private readonly radio: SharedRadio,
  ) {}

  /** When the backoff runs out, if the channel stays as it is. */
  get dueUs(): number {
    return this.countFromUs + this.slots * this.radio.slotUs;
  }

  drawBackoff(nowUs: number, random: Random): void {
    const { carrierSense, guardUs } = this.radio;
    this.phase = "backoff";
    this.slots = random.below(this.window);
    this.countFromUs = Math.max(nowUs, this.restsUntilUs, carrierSense === "pause" ? this.busyUntilUs : 0) + guardUs;
  }

  widenWindow(): void {
    this.window = Math.min(2 * this.window, this.radio.maxWindow);
  }

  /** The channel here is taken from now until `untilUs`. */
  senseCarrier(nowUs: number, untilUs: number): void {
    const { carrierSense, guardUs, slotUs, blindUs } = this.radio;
    if (nowUs > this.busyUntilUs + blindUs) this.busyFromUs = nowUs;
    if (untilUs > this.busyUntilUs) this.busyUntilUs = untilUs;
    if (this.phase !== "backoff" || carrierSense !== "pause") return;
    // The margin keeps rounding from turning a slot's length into a little less.
    if (this.dueUs - nowUs < blindUs - 1e-3) return;
    if (nowUs > this.countFromUs) this.slots -= Math.floor((nowUs - this.countFromUs) / slotUs + 1e-6);
    this.countFromUs = Math.max(this.countFromUs, untilUs + guardUs);
  }

  /** The clear channel assessment that comes just before a packet would start. */
  findsChannelBusy(nowUs: number): boolean {
    const assessedUs = nowUs - this.radio.blindUs;
    return this.busyFromUs <= assessedUs && assessedUs < this.busyUntilUs;
  }
}
