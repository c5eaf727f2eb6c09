// What agreement costs, and whether it stays safe. Name parts to run only those. Exits with 1 on an unexpected violation.
//   node bench/agreement.js [costs] [schedulers] [mesh] [campaign] [--topology FILE] [--quick]
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { Random } from "../dist/host/random.js";
import { mostFaults } from "../dist/host/runtime/protocol.js";
import { findProtocol } from "../dist/host/runtime/registry.js";
import { chooseFaulty } from "../dist/host/sim/faults/crashes.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { formatNumber } from "../dist/host/units.js";
import { planOf, run } from "../tests/support/run.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { topology: { type: "string" }, quick: { type: "boolean" } },
});

const BINARY = ["ben-or", "ben-or-common", "condition", "condition-fast"];
const PROTOCOLS = [...BINARY, "raft", "vote"];
const LOSSY = { radio: "esp-now", loss: 0.1 };

const PARTITION_US = 3600e6;

/** Adds the figure `saves`: how often a node, on average, must write its state to storage. */
function countSaves(world) {
  const unsaved = new Set();
  let saves = 0;
  world.observe({
    persist: (node) => unsaved.add(node),
    send: (node) => (saves += Number(unsaved.delete(node))),
    change: (node) => (saves += Number(unsaved.delete(node))),
    finish: ({ totals }) => (totals.saves = saves / world.size),
  });
}

function measure(scenario, runs, observe) {
  const attach = (world) => {
    countSaves(world);
    observe?.(world);
  };
  return run({ ...scenario, runs: flags.quick ? 1 : runs }, { attach });
}

function expectClean(result) {
  if (result.failedRuns > 0) {
    console.error(JSON.stringify(result.scenario), result.violations[0]);
    process.exitCode = 1;
  }
  return result;
}

const FIGURES = ["rounds", "decisionUs", "packets", "airtimeUs", "saves"];
const HEADINGS = ["runs without violation", "state", "rounds", "all decided", "packets", "airtime", "saves a node"];

const cellsOf = ({ runs, failedRuns, stateBytes, mean }) => [
  `${runs - failedRuns}/${runs}`,
  `${stateBytes} B`,
  ...FIGURES.map((figure) => (figure in mean ? formatFigure(figure, mean[figure]) : "")),
];

function costs() {
  const rows = [0, 1].flatMap((crashes) =>
    PROTOCOLS.map((protocol) => {
      const result = expectClean(measure({ protocol, topology: "complete:9", ...LOSSY, crashes }, 200));
      return [protocol, `${crashes}`, ...cellsOf(result)];
    }),
  );
  return [["complete:9, split inputs", "crashes", ...HEADINGS], ...rows];
}

function schedulers() {
  const cell = (protocol, adversary) => {
    if (adversary === "stall" && !protocol.startsWith("ben-or")) return "";
    if (adversary === "balance" && !BINARY.includes(protocol)) return "";
    // The stalling schedule needs its own inputs.
    const inputs = adversary === "stall" ? undefined : "split";
    const { mean } = expectClean(measure({ protocol, topology: "complete:9", adversary, inputs }, 200));
    return formatNumber(mean.rounds);
  };
  const names = [undefined, "random", "layered", "balance", "stall"];
  const stalled = (nodes, faultBound) => {
    const scenario = { protocol: "ben-or-common", topology: `complete:${nodes}`, faultBound, adversary: "stall" };
    const { failedRuns, runs } = measure({ ...scenario, options: { rounds: 50 } }, 100);
    return [`runs stalled at n = ${nodes}, f = ${faultBound}`, "", "", "", "", `${failedRuns}/${runs}`];
  };
  return [
    ["mean rounds on complete:9", "none", ...names.slice(1)],
    ...PROTOCOLS.map((protocol) => [protocol, ...names.map((name) => cell(protocol, name))]),
    ...[7, 9, 10].map((nodes) => stalled(nodes, 3)),
  ];
}

function mesh() {
  const network = { topology: flags.topology ?? (flags.quick ? "grid:4x4" : "spatial:100:300"), ...LOSSY };
  const { labels, neighbours } = planOf({ protocol: "vote", ...network }).topology;
  const nodes = labels.length;
  const exchange = measure({ protocol: "hush", ...network }, 40);
  const row = (name, result) => {
    const ratio = expectClean(result).mean.airtimeUs / exchange.mean.airtimeUs;
    return [name, ...cellsOf(result), `${formatNumber(ratio)}×`];
  };
  const vote = (name, fields, runs, observe) =>
    row(name, measure({ protocol: "vote", ...network, ...fields }, runs, observe));
  const minority = chooseFaulty(neighbours, Math.floor(0.4 * nodes), new Random(1, "minority"));
  const events = [{ partition: minority.map((node) => labels[node]), for: `${PARTITION_US}us` }];
  const watchSides = (world) =>
    world.observe({
      change(node) {
        if (minority.includes(node) === world.nowUs >= PARTITION_US) return;
        world.violate("partition", `node ${labels[node]} decided on the wrong side of the healing`);
      },
    });
  const crashes = Math.floor(nodes / 5);
  return [
    [network.topology, ...HEADINGS, "against hush"],
    row("one hush exchange", exchange),
    vote("unanimous", { inputs: "unanimous" }, 40),
    vote("one proposer", { inputs: Array.from({ length: nodes }, (_, node) => (node === 0 ? 1 : null)) }, 40),
    vote("split", { inputs: "split" }, 40),
    vote("all different", { inputs: "random" }, 40),
    vote(`split, ${crashes} crashes`, { inputs: "split", crashes }, 1000),
    vote(`split, ${minority.length} cut off for 1 h`, { inputs: "split", faults: { events } }, 20, watchSides),
  ];
}

/** A small network with any fault bound, inputs and scheduler, or with a lossy radio, reboots and partitions. */
function drawScenario(protocol, random) {
  const nodes = random.pick([2, 3, 3, 4, 5, 5, 6, 7, 9, 12]);
  const shape = protocol === "vote" && nodes > 2 ? random.pick(["complete", "line", "ring", "star"]) : "complete";
  const most = mostFaults(findProtocol(protocol), nodes);
  const faultBound = BINARY.includes(protocol) && random.chance(0.5) ? random.below(most + 1) : most;
  const scenario = {
    protocol,
    topology: `${shape}:${nodes}`,
    faultBound,
    crashes: random.below(faultBound + 1),
    inputs: random.pick(["split", "random", "unanimous", undefined]),
    instances: protocol === "vote" ? random.pick([1, 3]) : 1,
    // Local coins need thousands of rounds at the largest fault bounds. Safety shows in the first few.
    options: BINARY.includes(protocol) ? { rounds: 64 } : {},
  };
  if (random.chance(0.25)) {
    const storage = random.pick(["persisted", "stale", "none"]);
    const faults = {
      until: "500ms",
      reboots: random.below(nodes),
      storage,
      partitions: 1,
      delays: 0.1,
      duplicates: 0.1,
    };
    return { ...scenario, radio: "esp-now", loss: 0.2, faults };
  }
  const readers = [
    ...(BINARY.includes(protocol) ? ["balance"] : []),
    ...(protocol.startsWith("ben-or") ? ["stall"] : []),
  ];
  return { ...scenario, adversary: random.pick([undefined, "random", "random", "layered", ...readers]) };
}

function campaign() {
  const [scenarios, runs] = flags.quick ? [4, 2] : [500, 20];
  const rows = PROTOCOLS.map((protocol) => {
    const random = new Random(1, protocol);
    const counts = { exhausted: 0, other: 0 };
    for (let index = 0; index < scenarios; index++) {
      const scenario = { ...drawScenario(protocol, random), seed: index * runs, runs };
      for (const violation of run(scenario).violations) {
        const isExhausted = violation.detail.endsWith("ran out of rounds");
        counts[isExhausted ? "exhausted" : "other"]++;
        if (!isExhausted) expectClean({ failedRuns: 1, scenario, violations: [violation] });
      }
    }
    return [protocol, ...[scenarios * runs, counts.exhausted, counts.other].map(formatNumber)];
  });
  return [["campaign", "runs", "out of rounds", "any other violation"], ...rows];
}

const PARTS = { costs, schedulers, mesh, campaign };
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`expected one of ${Object.keys(PARTS).join(", ")}, not "${name}"`);
  console.log(`${table(PARTS[name]())}\n`);
}
