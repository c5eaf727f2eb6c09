// Three nodes in a line, driven by hand. This loop is all that any host does.
import { createNode } from "hushmesh";

const neighbours = [[1], [0, 2], [1]];
const nodes = neighbours.map((around, id) =>
  createNode({ protocol: "mo", id, capacity: 3, neighbours: around, valueBytes: 1, options: { tau: "10ms" } }),
);
for (const node of nodes) node.submit(Uint8Array.of(20 + node.id), 0);

let nowUs = 0;
for (;;) {
  const next = nodes.reduce((a, b) => (b.nextDeadlineUs < a.nextDeadlineUs ? b : a));
  if (next.nextDeadlineUs === Infinity) break;
  nowUs = Math.max(nowUs, next.nextDeadlineUs);
  const frame = next.poll(nowUs);
  if (frame) nodes[frame.to].receive(next.id, frame.bytes, nowUs);
}

for (const node of nodes) console.log(`node ${node.id} knows`, ...nodes.map(({ id }) => node.read(id).value[0]));
console.log(`silent after ${nowUs / 1000} ms`);
