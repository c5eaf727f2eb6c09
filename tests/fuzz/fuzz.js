// Fuzzes one module, and shrinks what it finds to a short script.
import vm from "node:vm";
import { Random } from "../../dist/host/random.js";
import { recordLives } from "./corpus.js";
import { Finding, Rig } from "./rig.js";
import { Session } from "./session.js";

/** One recorded run for this many frames, within limits. */
const FRAMES_A_RUN = 10_000;
const RUNS = { least: 2, most: 200 };
const SESSIONS_A_WATCH = 50;
const CONFIG_SHARE = 0.6;
const REPLAYED_SHARE = 0.05;
/** A watched batch takes milliseconds. */
const PATIENCE_MS = 30_000;

const watched = new vm.Script("action()");
const context = vm.createContext();

/** The Finding that `action` ends in, if any. Only V8's watchdog can stop a loop inside a module. */
function findingOf(action, patienceMs) {
  try {
    watched.runInContext(Object.assign(context, { action }), { timeout: patienceMs });
  } catch (error) {
    if (error instanceof Finding) return error;
    if (error instanceof WebAssembly.RuntimeError) return new Finding("trap", error.message);
    if (error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return new Finding("endless call", "a call did not return");
    throw error;
  }
}

/** Runs a script at two addresses and in two poisons. A node that reads only what is its own says the same in both. */
function runTwice(rig, [init, ...calls]) {
  const [first, second] = [{ poison: 0 }, { poison: 0xff, shift: 3 }].map((memory) => {
    if (!rig.start(init, { ...memory, traces: true })) return 0;
    for (const call of calls) rig.apply(call);
    return rig.finish();
  });
  if (first !== second) throw new Finding("stray read", "the node depends on its address, or on bytes not its own");
}

/** The Finding that a script ends in, if any. */
export const replay = (moduleBytes, script) => findingOf(() => runTwice(new Rig(moduleBytes), script), PATIENCE_MS);

/**
 * Gives `module` at least `frames` damaged frames, and damaged configurations along the way. Returns the counts, and the
 * first finding of each check as { check, message, script }. `bytes` stands in for the module, but not in the real runs.
 */
export function fuzz(module, { frames, seed = 1, bytes = module.bytes, patienceMs = PATIENCE_MS }) {
  const lives = recordLives(module, seed, Math.min(Math.max(frames / FRAMES_A_RUN, RUNS.least), RUNS.most));
  const random = new Random(seed, module.name);
  const rig = new Rig(bytes);
  const tally = { frames: 0, acceptedFrames: 0, configs: 0, startedConfigs: 0 };
  const findings = [];

  const runBatch = () => {
    for (let left = SESSIONS_A_WATCH; left > 0 && tally.frames < frames; left--) {
      const session = new Session(rig, random.pick(lives), random, tally);
      const memory = { poison: random.pick([0, 0xff]) };
      if (!random.chance(CONFIG_SHARE)) session.fuzzFrames(memory);
      else if (!session.fuzzConfig(memory)) continue;
      rig.finish();
      if (random.chance(REPLAYED_SHARE)) runTwice(rig, rig.script);
    }
  };
  while (tally.frames < frames) {
    const finding = findingOf(runBatch, patienceMs);
    if (!finding) continue;
    const { check, message } = finding;
    const isEndless = check === "endless call";
    if (!findings.some((known) => known.check === check)) {
      findings.push({ check, message, script: isEndless ? rig.script : shrink(rig, rig.script, check, patienceMs) });
    }
    // A module that fails before its first frame would never reach the count.
    if (isEndless || tally.frames === 0) break;
  }
  return { ...tally, findings };
}

/** Drops ever shorter stretches of calls, for as long as the same check fails. */
function shrink(rig, script, check, patienceMs) {
  for (let stretch = script.length >> 1; stretch >= 1; stretch >>= 1) {
    for (let at = script.length - stretch; at >= 1; at -= stretch) {
      const shorter = script.toSpliced(at, stretch);
      if (findingOf(() => runTwice(rig, shorter), patienceMs)?.check === check) script = shorter;
    }
  }
  return script;
}
