import { InputError } from "../errors.js";
import { checkSize } from "./limits.js";
import { type Arc, type Point, type Topology, fromArcs, numbered } from "./topology.js";

type Label = string | number;

/** A network written out in a scenario. */
export interface InlineTopology {
  /** A count, for nodes that go by their ids, or the labels in the order of their ids. */
  nodes: number | Label[];
  links?: [a: Label, b: Label, delivery?: number][];
  oneWay?: [from: Label, to: Label, delivery?: number][];
  positions?: [x: number, y: number, z?: number][];
}

export function fromInline({ nodes, links = [], oneWay = [], positions }: InlineTopology): Topology {
  checkSize(typeof nodes === "number" ? nodes : nodes.length, links.length + oneWay.length);
  const labels = typeof nodes === "number" ? numbered(nodes) : nodes.map(String);
  const ids = new Map(labels.map((label, id) => [label, id]));
  const repeated = labels.find((label, id) => ids.get(label) !== id);
  if (repeated !== undefined) throw new InputError(`node "${repeated}" is listed twice`);
  if (positions && positions.length !== labels.length) {
    throw new InputError(`${positions.length} positions for ${labels.length} nodes`);
  }
  const arcOf = ([from, to, delivery = 1]: (typeof links)[number]): Arc => {
    const [a, b] = [from, to].map((label) => {
      const id = ids.get(String(label));
      if (id === undefined) throw new InputError(`the link [${from}, ${to}] names "${label}", which is not in nodes`);
      return id;
    });
    return [a, b, delivery];
  };
  const bothWays = links.map(arcOf).flatMap((arc): Arc[] => [arc, [arc[1], arc[0], arc[2]]]);
  const points = positions?.map(([x, y, z = 0]): Point => [x, y, z]);
  return fromArcs(labels, [...bothWays, ...oneWay.map(arcOf)], points);
}

/** The shortest inline form of a topology's links. Nodes go by their ids, and positions are left out. */
export function toInline({ links }: Topology): InlineTopology {
  const lists: Required<Pick<InlineTopology, "links" | "oneWay">> = { links: [], oneWay: [] };
  links.forEach((out, from) => {
    for (const { to, delivery } of out) {
      const isMutual = links[to].some((back) => back.to === from && back.delivery === delivery);
      if (isMutual && to < from) continue;
      lists[isMutual ? "links" : "oneWay"].push(delivery === 1 ? [from, to] : [from, to, delivery]);
    }
  });
  return { nodes: links.length, links: lists.links, ...(lists.oneWay.length > 0 && { oneWay: lists.oneWay }) };
}
