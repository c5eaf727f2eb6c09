// The lock-step protocols' failure and fallback rates with crashes, and what the papers' own constants cost.
//   node bench/lockstep.js [--quick] [--only TEXT]
import { crashSenders } from "../tests/lockstep/support.js";
import { SIZES, perNode, quick, section, whole } from "./support/rates.js";

const DEADLINE = ["rand-gossip", "det-gossip"];
const PROTOCOLS = [...DEADLINE, "coordinator-gossip", "coordinator-consensus"];
const COLUMNS = {
  "Fell back": whole("fallbackShare"),
  Packets: perNode("packets"),
  Peak: perNode("peakRoundPackets"),
  Bytes: perNode("bytes"),
  Rounds: whole("busyRounds"),
};

section(
  "A quarter of the nodes crash, each partway through a random round.",
  COLUMNS,
  PROTOCOLS.flatMap((protocol) => SIZES.map((nodes) => ({ protocol, nodes, crashes: nodes / 4, runs: 1000 }))),
);

const each = (protocols, note, scenario) =>
  protocols.map((protocol) => ({ protocol, note, nodes: 32, runs: 200, ...scenario }));
const rumors = { count: 4, every: 8, destinations: 24 };
const restarts = { options: { round: "10ms" }, rumors, faults: { reboots: 16, until: "400ms" } };
const delays = { options: { round: "1ms" }, faults: { delays: 0.5, maxDelay: "5ms" }, crashes: 8 };
const nodes = quick ? 16 : 128;
const paper = { nodes, options: { paper: true }, rumors: { deadline: 1024 }, crashes: nodes / 4, runs: 2 };
section("Harder cases, and the papers' constants with a deadline of 1,024 rounds.", COLUMNS, [
  ...each(PROTOCOLS, "senders crashed", { faultBound: 15, attach: crashSenders(0.02) }),
  ...each(DEADLINE, "16 restarts", restarts),
  ...each(DEADLINE, "busy-receivers", { adversary: "busy-receivers", faultBound: 15 }),
  ...each(["coordinator-consensus"], "late frames", delays),
  ...each(PROTOCOLS, "paper's constants", paper),
]);
