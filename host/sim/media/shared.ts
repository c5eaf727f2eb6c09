import { type SharedRadio, airtimeUs } from "../../network/radio.js";
import type { Random } from "../../random.js";
import { BROADCAST } from "../../runtime/abi.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";
import { Links } from "./links.js";
import { Station } from "./station.js";

/** 802.15.4's macMaxCSMABackoffs. */
const MAX_REFUSALS = 4;

/**
 * One half-duplex channel. A packet reaches a node that listened to all of it, heard nothing else meanwhile and did not
 * transmit, unless the link loses it. Carrier sense reaches only as far as links do, so terminals can be hidden.
 */
export class SharedMedium implements Medium {
  readonly links: Links;
  private readonly stations: Station[];
  private readonly random: Random;
  private readonly ackUs: number;
  private readonly receivers: Station[] = [];
  private readonly counts = { collisions: 0, radioRetries: 0, radioDrops: 0 };

  constructor(
    private readonly world: World,
    private readonly radio: SharedRadio,
  ) {
    const { links } = world.plan.topology;
    const stations = (this.stations = links.map((_, node) => new Station(node, radio)));
    for (const station of stations) {
      station.hearers = links[station.node].map(({ to }) => stations[to]);
      station.timer = world.timers.create(() => this.step(station));
      station.ackTimer = world.timers.create(() => this.stepAck(station));
    }
    this.links = new Links(world);
    this.random = world.random("backoff");
    this.ackUs = airtimeUs(radio, radio.ackBytes);
    world.observe({
      boot: (node) => void (stations[node].address = world.configs[node].id),
      crash: (node) => this.powerOff(stations[node]),
      listen: (node, on) => void (on || (stations[node].lockedTo = null)),
      finish: ({ totals }) => void Object.assign(totals, this.counts),
    });
  }

  ready(node: number): boolean {
    const station = this.stations[node];
    // A radio rests by itself, and needs a timer only if a frame is waiting.
    if (station.phase === "idle" && station.restsUntilUs > this.world.nowUs) {
      station.phase = "resting";
      this.world.timers.set(station.timer, station.restsUntilUs);
    }
    return station.phase === "idle";
  }

  holdsFrame(node: number): boolean {
    return this.stations[node].frame !== 0;
  }

  send(from: number, to: number, frame: number): void {
    const station = this.stations[from];
    station.frame = frame;
    station.to = to;
    station.attempts = 0;
    station.window = this.radio.minWindow;
    station.refusals = 0;
    this.backOff(station);
  }

  private step(station: Station): void {
    switch (station.phase) {
      case "backoff":
        return this.contend(station);
      case "sending":
        return this.endFrame(station);
      case "awaiting ack":
        return this.retry(station);
      default:
        return this.finish(station);
    }
  }

  private backOff(station: Station): void {
    station.drawBackoff(this.world.nowUs, this.random);
    this.world.timers.set(station.timer, station.dueUs);
  }

  private contend(station: Station): void {
    const { nowUs, timers } = this.world;
    // A pause moves the backoff's end without touching the timer, which is cheaper than moving it for every packet.
    const dueUs = Math.max(station.dueUs, station.restsUntilUs);
    if (dueUs > nowUs) return timers.set(station.timer, dueUs);
    if (station.ackTo) return timers.set(station.timer, station.ackEndsUs + this.radio.guardUs);
    if (this.radio.carrierSense !== "redraw" || !station.findsChannelBusy(nowUs)) return this.startFrame(station);
    if (++station.refusals > MAX_REFUSALS) return this.drop(station);
    station.widenWindow();
    this.backOff(station);
  }

  private startFrame(station: Station): void {
    const { instance, plan, timers } = this.world;
    const bytes = instance.lengthOf(station.frame) + plan.wrapperBytes;
    const lengthUs = airtimeUs(this.radio, bytes);
    // An 802.11 header tells those who hear it to leave room for the acknowledgement.
    const reserves = this.wantsAck(station) && this.radio.carrierSense === "pause";
    if (station.attempts++ > 0) this.counts.radioRetries++;
    station.phase = "sending";
    timers.set(station.timer, timers.nowUs + lengthUs);
    this.radiate(station, lengthUs, reserves ? this.radio.ackDelayUs + this.ackUs : 0);
    this.world.transmit(station.node, bytes, lengthUs, instance.rumorsOf(station.frame));
  }

  /** Starts a packet at every station in range. */
  private radiate(sender: Station, lengthUs: number, reservedUs: number): void {
    const { nowUs, listening } = this.world;
    const { cuts, first } = this.links;
    const { hearers } = sender;
    const endsUs = nowUs + lengthUs;
    const firstLink = first[sender.node];
    sender.restsUntilUs = Math.max(nowUs, sender.restsUntilUs) + lengthUs / this.radio.dutyCycle;
    this.jam(sender, endsUs);
    for (let slot = 0; slot < hearers.length; slot++) {
      if (cuts[firstLink + slot] > 0) continue;
      const hearer = hearers[slot];
      const isClear = hearer.signalEndsUs <= nowUs;
      const isTuned = listening[hearer.node] === 1;
      this.jam(hearer, endsUs);
      if (isTuned && isClear) hearer.lockedTo = sender;
      else if (isTuned && this.isFor(sender, hearer)) this.counts.collisions++;
      hearer.senseCarrier(nowUs, endsUs + reservedUs);
    }
  }

  /** A new signal spoils whatever the station was receiving. */
  private jam(station: Station, endsUs: number): void {
    if (station.lockedTo && this.isFor(station.lockedTo, station)) this.counts.collisions++;
    station.lockedTo = null;
    if (endsUs > station.signalEndsUs) station.signalEndsUs = endsUs;
  }

  private isFor(sender: Station, hearer: Station): boolean {
    return sender.ackOnAir ? sender.ackTo === hearer : sender.to === BROADCAST || sender.to === hearer.address;
  }

  private wantsAck(station: Station): boolean {
    return station.to !== BROADCAST && this.radio.ackBytes > 0;
  }

  /** Ends the sender's packet. Puts the stations that it was for and that got it in `receivers`, and counts them. */
  private land(sender: Station): number {
    const { hearers } = sender;
    let count = 0;
    for (let slot = 0; slot < hearers.length; slot++) {
      const hearer = hearers[slot];
      if (hearer.lockedTo !== sender) continue;
      hearer.lockedTo = null;
      if (this.isFor(sender, hearer) && !this.links.loses(sender.node, slot, this.world.nowUs)) {
        this.receivers[count++] = hearer;
      }
    }
    return count;
  }

  private endFrame(station: Station): void {
    const { world, radio } = this;
    const { frame, handedTo } = station;
    const wantsAck = this.wantsAck(station);
    const count = this.land(station);
    // A delivery may crash the sender, which then lets go of the frame.
    world.frames.retain(frame);
    for (let index = 0; index < count; index++) {
      const receiver = this.receivers[index];
      if (wantsAck) {
        this.oweAck(receiver, station);
        if (handedTo.includes(receiver)) continue;
        handedTo.push(receiver);
      }
      world.deliver(station.node, receiver.node, frame);
    }
    world.frames.release(frame);
    if (station.phase !== "sending") return;
    if (!wantsAck) return this.finish(station);
    station.phase = "awaiting ack";
    world.timers.set(station.timer, world.nowUs + radio.ackDelayUs + this.ackUs + radio.slotUs);
  }

  private oweAck(station: Station, to: Station): void {
    const { nowUs, timers, up } = this.world;
    if (station.ackTo || !up[station.node]) return;
    station.ackTo = to;
    station.ackEndsUs = nowUs + this.radio.ackDelayUs + this.ackUs;
    timers.set(station.ackTimer, nowUs + this.radio.ackDelayUs);
  }

  /** An acknowledgement goes out without carrier sense. */
  private stepAck(station: Station): void {
    if (station.ackOnAir) {
      const sender = this.land(station) > 0 ? station.ackTo : null;
      station.ackOnAir = false;
      station.ackTo = null;
      if (sender?.phase === "awaiting ack") this.finish(sender);
      return;
    }
    station.ackOnAir = true;
    this.world.timers.set(station.ackTimer, this.world.nowUs + this.ackUs);
    this.radiate(station, this.ackUs, 0);
    this.world.transmit(station.node, this.radio.ackBytes, this.ackUs, 0);
  }

  private retry(station: Station): void {
    if (station.attempts > this.radio.retries) return this.drop(station);
    if (this.radio.carrierSense === "redraw") station.window = this.radio.minWindow;
    else station.widenWindow();
    station.refusals = 0;
    this.backOff(station);
  }

  private drop(station: Station): void {
    this.counts.radioDrops++;
    this.finish(station);
  }

  private finish(station: Station): void {
    this.letGo(station);
    this.world.service(station.node);
  }

  private letGo(station: Station): void {
    if (station.frame !== 0) this.world.frames.release(station.frame);
    this.world.timers.clear(station.timer);
    station.frame = 0;
    station.phase = "idle";
    while (station.handedTo.length > 0) station.handedTo.pop();
  }

  /** A crash cuts short the packet on air, and loses the frame in hand. */
  private powerOff(station: Station): void {
    for (const hearer of station.hearers) if (hearer.lockedTo === station) hearer.lockedTo = null;
    station.lockedTo = station.ackTo = null;
    station.ackOnAir = false;
    this.world.timers.clear(station.ackTimer);
    this.letGo(station);
  }
}
