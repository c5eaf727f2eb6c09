import type { RunResult } from "../observer.js";
import type { World } from "../world.js";
import { drainBatteries } from "./batteries.js";
import { Ledger, USES, totalOf } from "./ledger.js";

/** Adds energy, battery life and duty cycles to a run's figures. */
export function meterEnergy(world: World): void {
  const { scenario } = world.plan;
  const ledger = new Ledger(world);
  const flat = scenario.battery === undefined ? new Set<number>() : drainBatteries(world, ledger);
  const restsUntilUs = followRests(world);
  world.observe({
    finish(result) {
      const lastActivityUs = Math.max(world.quietAtUs, ledger.lastSwitchUs);
      const endUs = scenario.duration === undefined || world.stopped ? lastActivityUs : scenario.duration;
      reportEnergy(world, ledger, endUs, result);
      reportLives(world, ledger, flat, endUs, result);
      const { airtimeUs } = world.traffic;
      result.totals.dutyCycle = worst(world, (node) => airtimeUs[node] / Math.max(endUs, restsUntilUs[node] ?? 0));
      result.totals.awakeShare = worst(world, (node) => ledger.accounts[node].awakeUs / ledger.accounts[node].upUs);
    },
  });
}

/** A node's last packet is weighed against the silence that its duty cycle owes for it, even past the run's end. */
function followRests(world: World): number[] {
  const { radio } = world.plan;
  const restsUntilUs: number[] = [];
  if (radio.kind === "shared" && radio.dutyCycle < 1) {
    world.observe({
      transmit: (node, _bytes, airtimeUs) => void (restsUntilUs[node] = world.nowUs + airtimeUs / radio.dutyCycle),
    });
  }
  return restsUntilUs;
}

/** The largest share. One of no time at all counts as 0. */
function worst(world: World, shareOf: (node: number) => number): number {
  return world.configs.reduce((most, _, node) => Math.max(most, shareOf(node) || 0), 0);
}

function reportEnergy(world: World, ledger: Ledger, endUs: number, { totals, perNode }: RunResult): void {
  const bills = world.configs.map((_, node) => ledger.billOf(node, endUs));
  const report = (name: string, amounts: number[]): void => {
    perNode[name] = amounts;
    totals[name] = amounts.reduce((sum, amount) => sum + amount, 0);
  };
  report("energyJ", bills.map(totalOf));
  for (const use of USES) {
    const amounts = bills.map((bill) => bill[use]);
    report(use, amounts);
  }
  perNode.awakeUs = ledger.accounts.map(({ awakeUs }) => awakeUs);
}

/**
 * A run with a duration is a sample of the node's life, which repeats. One without is a single exchange, after which the
 * node stays as the run left it: for most protocols, listening. Nodes that a fault took down say nothing about batteries.
 */
function reportLives(world: World, ledger: Ledger, flat: Set<number>, endUs: number, result: RunResult): void {
  const { scenario, batteryJ } = world.plan;
  const livesUs = ledger.accounts.map(({ upUs }, node) => {
    if (flat.has(node) || (upUs === 0 && !world.up[node])) return upUs;
    const repeats = (scenario.duration !== undefined || !world.up[node]) && upUs > 0;
    return repeats ? (upUs * batteryJ) / result.perNode.energyJ[node] : upUs + ledger.remainingUs(node, endUs);
  });
  const counted = livesUs.filter((_, node) => world.up[node] || flat.has(node)).sort((a, b) => a - b);
  result.perNode.batteryUs = livesUs;
  result.totals.batteryWorstUs = counted[0] ?? 0;
  result.totals.batteryMedianUs = counted[(counted.length - 1) >> 1] ?? 0;
}
