import { InputError } from "../../errors.js";
import { type Snapshot, decodeSnapshot, encodeSnapshot } from "../../runtime/snapshot.js";
import type { World } from "../world.js";
import type { Fault } from "./events.js";

const ERASED_FLASH = 0xff;

/** Gives each node that will reboot a storage, which holds its latest snapshot. */
export function scheduleReboots(world: World, faults: Fault[]): void {
  const reboots = faults.filter(({ kind }) => kind === "reboot");
  if (reboots.length === 0) return;
  const { timers, clocks } = world;
  const storing = new Set(reboots.map(({ nodes }) => nodes[0]));
  const stored = new Map<number, Snapshot | undefined>();
  const save = (node: number): void => {
    if (!world.up[node] || !storing.has(node)) return;
    stored.set(node, { timeUs: clocks.read(node, world.nowUs), state: world.stateOf(node).slice() });
  };
  world.observe({ persist: save });

  for (const { nodes, fromUs, untilUs, offsetUs, storage } of reboots) {
    const [node] = nodes;
    const restart = (): void => {
      const written = storage === "none" ? undefined : stored.get(node);
      const snapshot = written && storage === "torn" ? readTorn(world, node, written) : written;
      stored.set(node, snapshot);
      // A board's clock starts again from 0, and its host moves it on to the snapshot's time.
      clocks.reset(node, world.nowUs, snapshot?.timeUs ?? 0);
      world.boot(node, snapshot?.state);
    };
    if (storage === "stale" || storage === "torn") timers.at(fromUs - offsetUs, () => save(node));
    timers.at(fromUs, () => {
      if (!world.up[node]) return;
      world.crash(node);
      timers.at(untilUs, restart);
    });
  }
}

/** What the host makes of a snapshot when the power failed halfway through writing it. */
function readTorn(world: World, node: number, snapshot: Snapshot): Snapshot | undefined {
  const moduleId = world.instance.calls.module_id(0, 0);
  const owner = { moduleId, config: world.configs[node], stateBytes: snapshot.state.length };
  const bytes = encodeSnapshot(owner, snapshot);
  try {
    return decodeSnapshot(owner, bytes.fill(ERASED_FLASH, bytes.length >> 1));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
