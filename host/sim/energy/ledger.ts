import { instructions, tagInstructions } from "../../network/measured.js";
import { boardModuleOf } from "../footprint.js";
import type { World } from "../world.js";

export const USES = ["transmitJ", "listenJ", "computeJ", "sleepJ"] as const;
export type Bill = Record<(typeof USES)[number], number>;

/** Where one node's time went. A stretch that is still open is counted when it is asked for. */
class Account {
  tagInstructions = 0;
  wakes = 0;
  upUs = 0;
  awakeUs = 0;
  sinceUs = 0;
  isUp = false;
  isAwake = false;

  /** Closes the open stretch. */
  settle(nowUs: number): void {
    if (this.isUp) this.upUs += nowUs - this.sinceUs;
    if (this.isAwake) this.awakeUs += nowUs - this.sinceUs;
    this.sinceUs = nowUs;
  }
}

/** Follows a run, and prices what each node does at the board's currents. */
export class Ledger {
  readonly accounts: Account[];
  /** When a node last started, stopped, woke or dozed. */
  lastSwitchUs = 0;
  private readonly costs: ReturnType<typeof instructions>;

  constructor(private readonly world: World) {
    const accounts = (this.accounts = world.configs.map(() => new Account()));
    const { plan, instance } = world;
    const { runtime, authenticated } = plan.scenario;
    this.costs = instructions(boardModuleOf(plan), runtime);
    world.observe({
      boot: (node) => void (this.switching(node).isUp = true),
      crash: (node) => void (this.switching(node).isUp = false),
      listen: (node, on) => {
        const account = this.switching(node);
        account.isAwake = on;
        if (on && account.isUp) account.wakes++;
      },
    });
    if (!authenticated) return;
    const tag = (node: number, frame: number): void => {
      accounts[node].tagInstructions += tagInstructions(instance.lengthOf(frame));
    };
    world.observe({ send: (from, _to, frame) => tag(from, frame), deliver: (_from, to, frame) => tag(to, frame) });
  }

  /** What the node has used by `nowUs`. Transmitting takes the place of listening; computing comes on top of it. */
  billOf(node: number, nowUs: number): Bill {
    const { board } = this.world.plan;
    const account = this.accounts[node];
    account.settle(nowUs);
    const transmitUs = this.world.traffic.airtimeUs[node];
    const joulesPerAmpereUs = board.voltageV / 1e6;
    const listenUs = Math.max(0, account.awakeUs - transmitUs) + account.wakes * board.wakeUs;
    return {
      transmitJ: transmitUs * board.transmitA * joulesPerAmpereUs,
      listenJ: listenUs * board.listenA * joulesPerAmpereUs,
      computeJ: (this.instructionsOf(node) / board.clockHz) * board.computeA * board.voltageV,
      sleepJ: Math.max(0, account.upUs - account.awakeUs) * board.sleepA * joulesPerAmpereUs,
    };
  }

  /** How long the battery lasts from `nowUs`, if the node goes on listening or sleeping as it does then. */
  remainingUs(node: number, nowUs: number): number {
    const { board, batteryJ } = this.world.plan;
    const idleA = this.accounts[node].isAwake ? board.listenA : board.sleepA;
    return (1e6 * Math.max(0, batteryJ - totalOf(this.billOf(node, nowUs)))) / (idleA * board.voltageV);
  }

  private instructionsOf(node: number): number {
    const { send, receive } = this.costs;
    const work = this.world.work[node];
    const sending = send.perFrame * work.sentFrames + send.perRumor * work.sentRumors;
    const receiving = receive.perFrame * work.receivedFrames + receive.perRumor * work.receivedRumors;
    return sending + receiving + this.accounts[node].tagInstructions;
  }

  private switching(node: number): Account {
    this.accounts[node].settle((this.lastSwitchUs = this.world.nowUs));
    return this.accounts[node];
  }
}

export const totalOf = (bill: Bill): number => bill.transmitJ + bill.listenJ + bill.computeJ + bill.sleepJ;
