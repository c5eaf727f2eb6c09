// The epidemic protocols' failure rates and costs with crashes, and what adaptive adversaries do to them.
//   node bench/epidemic.js [--quick] [--only TEXT]
import { crashSenders } from "../tests/lockstep/support.js";
import { SIZES, perNode, quick, section, whole } from "./support/rates.js";

const GOSSIP = ["all-to-all", "ears", "sears", "tears"];
const CONSENSUS = ["cr-ears", "cr-sears", "cr-tears"];
const COLUMNS = { Packets: perNode("packets"), Bytes: perNode("bytes"), Silence: whole("quiescenceUs") };

section(
  "A quarter of the nodes crash.",
  { ...COLUMNS, Iterations: whole("rounds") },
  [...GOSSIP, ...CONSENSUS].flatMap((protocol) =>
    SIZES.map((nodes) => ({ protocol, nodes, crashes: nodes / 4, runs: 1000 })),
  ),
);

const deadFromStart = (nodes, crashes, options) => ({
  protocol: "tears",
  note: `${crashes} dead${options ? `, fanout ${options.fanout}` : ""}`,
  nodes,
  crashes,
  crashWindow: "0s",
  options,
  runs: 1000,
});
section(
  "tears, with nodes dead from the start: the most for its narrow fan-out, the most that it tolerates, and that with the narrow one.",
  COLUMNS,
  SIZES.filter((nodes) => quick || nodes > 8).flatMap((nodes) => [
    deadFromStart(nodes, nodes / 2 - Math.log2(nodes) - 1),
    deadFromStart(nodes, nodes / 2 - 1),
    deadFromStart(nodes, nodes / 2 - 1, { fanout: 3 * Math.ceil(Math.sqrt(nodes)) }),
  ]),
);

const nodes = quick ? 8 : 32;
const each = (protocols, note, scenario) =>
  protocols.map((protocol) => ({ protocol, note, nodes, runs: 100, ...scenario }));
section("Adaptive adversaries, and the paper's constants.", COLUMNS, [
  ...each(GOSSIP, "no faults"),
  ...each(GOSSIP, "freeze-and-isolate", { adversary: "freeze-and-isolate", faultBound: nodes / 2 - 1 }),
  ...each([...GOSSIP, ...CONSENSUS], "senders crashed", { faultBound: nodes / 2 - 1, attach: crashSenders(0.02) }),
  ...each(GOSSIP.slice(1), "paper's constants", { options: { paper: true } }),
]);
