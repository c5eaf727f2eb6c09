import { z } from "zod";
import { MAX_COORDINATE_M, MAX_LABEL_LENGTH, MAX_NODES } from "../../network/limits.js";
import { LENGTH } from "../../network/geometry.js";
import { probability, quantity } from "../../units.js";

const label = z.union([z.string().min(1).max(MAX_LABEL_LENGTH), z.number()], "expected a node's label or id");
const links = z.array(z.tuple([label, label, probability.optional()], "expected [from, to] or [from, to, delivery]"));
const metres = z.number().min(-MAX_COORDINATE_M).max(MAX_COORDINATE_M);

const inlineTopology = z.strictObject({
  nodes: z
    .union(
      [z.int().min(1).max(MAX_NODES), z.array(label).min(1).max(MAX_NODES)],
      "expected a count or a list of labels",
    )
    .describe("How many nodes, or their labels in the order of their ids"),
  links: links.optional().describe("Two-way links: [a, b], or [a, b, delivery]"),
  oneWay: links.optional().describe("Single directions: [from, to] or [from, to, delivery]. They override `links`"),
  positions: z
    .array(z.tuple([metres, metres, metres.optional()], "expected [x, y] or [x, y, z]"))
    .optional()
    .describe("Each node's place in metres. With `range` and no links, they give the links"),
});

/** The scenario fields that say who hears whom. `study/load-topology.ts` resolves them. */
export const networkFields = {
  topology: z
    .union([z.string().min(1, "is empty").max(4096), inlineTopology])
    .describe("A file, a generator such as grid:5x4, or the nodes and links themselves"),
  format: z
    .enum(["edges", "positions", "links", "two-way-links", "k7"])
    .optional()
    .describe("What a topology file's rows hold, where the file does not show it"),
  range: quantity(LENGTH, 1e-3, MAX_COORDINATE_M).optional().describe("Metres within which two positions are linked"),
  channel: z.int().min(0).optional().describe("The channel to take from a k7 trace. Default: the mean of all"),
  part: z.int().min(1).optional().describe("Keep one part of a disconnected network: 1 is the largest"),
  topologySeed: z.int().min(0).default(1).describe("Picks the generated network. Every run uses the same one"),
};
