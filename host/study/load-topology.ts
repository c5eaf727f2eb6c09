import { generate, isGenerator } from "../network/generators.js";
import { fromPositions } from "../network/geometry.js";
import { fromInline } from "../network/inline.js";
import { MAX_FILE_BYTES } from "../network/limits.js";
import { describeParts, joiningRangeM, partsOf, restrict } from "../network/parts.js";
import type { Placed } from "../network/readers/positions.js";
import { readTopologyFile } from "../network/readers/read.js";
import type { Topology } from "../network/topology.js";
import { FieldError, inField } from "../sim/scenario/parse.js";
import type { Scenario } from "../sim/scenario/schema.js";
import { readBounded } from "./files.js";

/** Whether a scenario's `topology` names a file, which is then relative to the scenario's own folder. */
export const isTopologyFile = (topology: unknown): topology is string =>
  typeof topology === "string" && topology !== "" && !isGenerator(topology);

// A sweep asks for the same network at every point.
let latest: { key: string; bytes: Buffer; source: Topology | Placed } | undefined;

/** The scenario's network. Callers share it, and must not change it. */
export function loadTopology(scenario: Scenario): Topology {
  const { range, part, force } = scenario;
  const source = inField(["topology"], () => loadSource(scenario));
  const whole = link(source, range);
  const parts = partsOf(whole);
  if (part !== undefined) {
    if (part > parts.length)
      throw new FieldError(["part"], `expected at most ${parts.length}:\n${describeParts(whole, parts)}`);
    return restrict(whole, parts[part - 1]);
  }
  if (parts.length === 1 || force) return whole;

  const name = typeof scenario.topology === "string" ? scenario.topology : "the network";
  const hasOneWay = whole.links.some((out, node) => out.length > whole.neighbours[node].length);
  const cause = range !== undefined ? ` at a range of ${range} m` : hasOneWay ? ", counting two-way links only" : "";
  const join = "links" in source ? "" : `A range of ${joiningRangeM(source.positions)} m would join them. `;
  throw new FieldError(
    ["topology"],
    `${name} is disconnected${cause}. It has ${parts.length} parts:\n${describeParts(whole, parts)}\n` +
      `${join}Add --part 1 to keep the largest, or --force to run on all of them.`,
  );
}

function loadSource({ topology, topologySeed, format, range, channel }: Scenario): Topology | Placed {
  if (!isTopologyFile(topology)) {
    if (channel !== undefined) throw new FieldError(["channel"], "only a k7 trace has channels");
    if (format !== undefined) throw new FieldError(["format"], "only a topology file has a format");
  }
  if (typeof topology !== "string") {
    const inline = fromInline(topology);
    const { labels, positions } = inline;
    return positions && !topology.links && !topology.oneWay ? { labels, positions } : inline;
  }
  const options = { format, hasRange: range !== undefined, channel };
  const key = JSON.stringify([topology, topologySeed, options]);
  const bytes = isGenerator(topology) ? Buffer.alloc(0) : readBounded(topology, MAX_FILE_BYTES);
  if (latest?.key !== key || !latest.bytes.equals(bytes)) {
    const source = isGenerator(topology)
      ? generate(topology, topologySeed)
      : readTopologyFile(bytes, topology, options);
    latest = { key, bytes: Buffer.from(bytes), source };
  }
  return latest.source;
}

function link(source: Topology | Placed, rangeM: number | undefined): Topology {
  if ("links" in source) {
    if (rangeM === undefined) return source;
    throw new FieldError(["range"], "applies to positions, and this topology gives its own links");
  }
  const { labels, positions } = source;
  if (rangeM !== undefined) return inField(["range"], () => fromPositions(labels, positions, rangeM));
  const least = joiningRangeM(positions);
  throw new FieldError(
    ["range"],
    `is required, to turn positions into links. The least that joins them all is ${least} m`,
  );
}
