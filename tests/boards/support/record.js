// Records what a simulated run asks of its nodes, and the frames that they give.
import { readModule } from "../../../dist/host/module-files.js";
import { PROTOCOLS } from "../../../dist/host/runtime/registry.js";
import { runOnce } from "../../../dist/host/sim/run.js";
import { planOf } from "../../support/run.js";

/** Every module that the build makes: each registry row, and again behind the link where it needs one. */
export const MODULES = PROTOCOLS.flatMap((protocol) =>
  (protocol.assumes.reliableLinks ? ["lossless", "lossy"] : ["lossless"]).map((links) => ({
    name: links === "lossy" ? `linked/${protocol.id}` : protocol.id,
    protocol,
    links,
    bytes: readModule(protocol, links),
  })),
);

export const moduleNamed = (wanted) => MODULES.find(({ name }) => name === wanted);

/** A run of `module` among about `nodes`: on lossy ESP-NOW with a key, or on the paper radio if it needs sure links. */
export function scenarioFor({ protocol, links }, nodes) {
  const isBare = protocol.assumes.reliableLinks && links === "lossless";
  return {
    protocol: protocol.id,
    topology: protocol.assumes.topology === "complete" ? `complete:${nodes}` : `spatial:${nodes}:${3 * nodes}`,
    ...(isBare ? {} : { radio: "esp-now", loss: 0.1, authenticated: true }),
    ...(protocol.perpetual ? { duration: "20s" } : {}),
    limits: { steps: 300 * nodes },
  };
}

/**
 * The lives of the nodes in `ids`. A life runs from a boot to a crash or the end, and is { config, stateBytes, calls }.
 * A call is { name, timeUs, peer, tag, rumors, data }: what went in, or for a poll what came out. `attach` may add faults.
 */
export function record(scenario, ids, attach) {
  const plan = planOf(scenario);
  const { instance } = plan;
  const original = { ...instance.calls };
  const lives = [];
  const current = new Map();
  const fields = (io) => ({
    peer: instance.peerOf(io),
    tag: instance.tagOf(io),
    rumors: instance.rumorsOf(io),
    data: instance.dataOf(io).slice(),
  });

  const wrap = (world, name) => (state, io) => {
    const id = world.states.indexOf(state);
    if (!ids.includes(id)) return original[name](state, io);
    if (name === "init" || name === "resume") {
      const saved = name === "resume" ? world.stateOf(id).slice() : undefined;
      lives.push({ config: { ...world.configs[id] }, stateBytes: plan.stateBytes[id], saved, calls: [] });
      current.set(id, lives.at(-1));
    }
    const call = { name, timeUs: instance.timeOf(io), ...(name === "submit" || name === "receive" ? fields(io) : {}) };
    const status = original[name](state, io);
    current.get(id).calls.push(name === "poll" ? { ...call, ...fields(io) } : call);
    return status;
  };

  try {
    runOnce(plan, plan.scenario.seed, (world) => {
      for (const name of ["init", "resume", "submit", "receive", "poll"]) instance.calls[name] = wrap(world, name);
      // The simulator drains changes only for a listener, and a board always does.
      world.observe({ change() {} });
      attach?.(world);
    });
  } finally {
    Object.assign(instance.calls, original);
  }
  return lives;
}
