// What the reliable link costs in code and state, and how long it tries a dead neighbour.
//   node bench/link.js [--quick]
import { table } from "../dist/host/cli/output.js";
import { createNode } from "../dist/host/index.js";
import { readModule } from "../dist/host/module-files.js";
import { findProtocol } from "../dist/host/runtime/registry.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { formatNumber } from "../dist/host/units.js";
import { runClean } from "../tests/support/run.js";

const runs = process.argv.includes("--quick") ? 1 : 100;
const NODES = [
  { protocol: "mo", capacity: 100, count: 16 },
  { protocol: "mo", capacity: 1000, count: 16 },
  { protocol: "mo", capacity: 1000, count: 64 },
  { protocol: "be", capacity: 100, count: 16 },
  { protocol: "be", capacity: 1000, count: 64 },
  { protocol: "ears", capacity: 17, count: 16 },
  { protocol: "ears", capacity: 17, count: 16, valueBytes: 1000 },
];

function bareAndAdded(measure) {
  const bare = measure("lossless");
  return [bare, measure("lossy") - bare].map(formatNumber);
}

const sizes = NODES.map(({ count, valueBytes = 8, ...node }) => {
  const neighbours = Array.from({ length: count }, (_, slot) => slot + 1);
  // A bare module needs frames that hold its values.
  const stateBytes = (links) =>
    createNode({ ...node, id: 0, neighbours, valueBytes, links, mtu: links === "lossy" ? 245 : 245 + valueBytes })
      .stateBytes;
  return [
    node.protocol,
    ...[node.capacity, count, valueBytes].map(formatNumber),
    ...bareAndAdded((links) => readModule(findProtocol(node.protocol), links).length),
    ...bareAndAdded(stateBytes),
  ];
});
console.log(table([["", "nodes", "neighbours", "value B", "code B", "link's", "state B", "link's"], ...sizes]));

const patience = ["esp-now", "802.15.4", "lora-sf7"].map((radio) => {
  const figures = [2, 17].map((nodes) => {
    const faults = { events: Array.from({ length: nodes - 1 }, (_, leaf) => ({ crash: leaf + 1 })) };
    const { mean } = runClean({
      protocol: "all-to-all",
      topology: `complete:${nodes}`,
      faultBound: nodes - 1,
      radio,
      faults,
      runs,
    });
    return formatFigure("quiescenceUs", mean.quiescenceUs);
  });
  return [radio, ...figures];
});
console.log(`\n${table([["silent after", "1 dead neighbour", "16"], ...patience])}`);
