// A short exchange among three nodes, as node 0 saw it, and its replay on today's module.
import { BROADCAST, createNode } from "hushmesh";

const NODES = 3;
const MAX_POLLS = 400;

const hex = (bytes) => Buffer.from(bytes).toString("hex");
export const fromHex = (text) => Buffer.from(text, "hex");

/** Everything that the node holds, as [origin, tag, value]. */
export const entriesOf = (node) =>
  Array.from({ length: NODES }, (_, origin) => node.read(origin))
    .filter(Boolean)
    .map(({ origin, tag, value }) => [origin, tag, hex(value)]);

export function recordExchange({ protocol, links }) {
  const optionsOf = (id) => ({
    protocol: protocol.id,
    id,
    capacity: NODES,
    neighbours: [0, 1, 2].filter((other) => other !== id),
    valueBytes: 2,
    links,
    seed: id + 1,
  });
  const nodes = [0, 1, 2].map((id) => createNode(optionsOf(id)));
  const valueOf = (id) => (protocol.binary ? Uint8Array.of(id > 0 ? 1 : 0) : Uint8Array.of(0xa0 + id, id));
  const tag = protocol.problem === "deadline" ? 64 : 0;
  for (const node of nodes) node.submit(valueOf(node.id), 0, tag);

  const frames = [];
  let nowUs = 0;
  const end = protocol.perpetual ? 30 : MAX_POLLS;
  for (let polls = 0; polls < end; polls++) {
    const next = nodes.reduce((a, b) => (b.nextDeadlineUs < a.nextDeadlineUs ? b : a));
    if (next.nextDeadlineUs === Infinity) break;
    nowUs = Math.max(nowUs, next.nextDeadlineUs);
    const frame = next.poll(nowUs);
    for (const node of frame ? nodes : []) {
      if (node === next || (frame.to !== BROADCAST && frame.to !== node.id)) continue;
      node.receive(next.id, frame.bytes, nowUs);
      if (node.id === 0) frames.push([nowUs, next.id, hex(frame.bytes)]);
    }
  }
  const snapshot = Buffer.from(nodes[0].snapshot()).toString("base64");
  const submitted = [hex(valueOf(0)), tag];
  return { options: optionsOf(0), submitted, frames, endUs: nowUs, entries: entriesOf(nodes[0]), snapshot };
}

/** A new node that has been given the recorded frames. */
export function replayExchange({ options, submitted: [value, tag], frames, endUs }) {
  const node = createNode(options);
  let nowUs = 0;
  const pollUntil = (timeUs) => {
    while (node.nextDeadlineUs <= timeUs) node.poll((nowUs = Math.max(nowUs, node.nextDeadlineUs)));
    nowUs = timeUs;
  };
  node.submit(fromHex(value), 0, tag);
  for (const [timeUs, from, frame] of frames) {
    pollUntil(timeUs);
    node.receive(from, fromHex(frame), timeUs);
  }
  pollUntil(endUs);
  return node;
}
