import { z } from "zod";
import { TIME, duration, quantity } from "../../units.js";

const MAX_PUBLISHES = 10_000;
const interval = quantity(TIME, 1);

const publish = z.strictObject({
  at: duration,
  node: z.union([z.string(), z.number()], "expected a node's label or id"),
});

const workload = z
  .strictObject({
    onBoot: z.boolean().describe("Each node publishes whenever it starts. Default: true"),
    reportEvery: interval.describe("Every node publishes this often"),
    spread: duration.describe("Each node's reports lag by a time of its own, up to this. Default: none"),
    changeEvery: interval.describe("One node, drawn afresh, publishes this often"),
    until: interval.describe("When reports and changes stop. Default: the duration"),
    publishes: z.array(publish).max(MAX_PUBLISHES).describe("Publishes at named nodes and times"),
  })
  .partial();

export const workloadFields = {
  workload: workload.optional().describe("When nodes publish, for protocols that keep each node's latest value"),
};
