// A program written against version 1 of the library. It must compile and run unchanged in every release.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import {
  BROADCAST,
  type BudgetResult,
  type Entry,
  type Frame,
  InputError,
  LiveNode,
  type LiveNodeOptions,
  type MeshNode,
  type Message,
  ModuleError,
  type NodeOptions,
  type Scenario,
  type Scheduler,
  type SimulateOptions,
  type SimulationResult,
  type Violation,
  checkBudget,
  createNode,
  loadScenario,
  simulate,
} from "hushmesh";

const scenario: Scenario = { protocol: "ben-or", topology: "complete:5", runs: 2, budget: { state: "1KiB" } };
const scheduler: Scheduler = (run) => {
  run.chooseInputs(Array.from({ length: run.nodes }, () => 1));
  if (run.faultBound < 0) run.crash(0);
  return (pending: readonly Message[]) =>
    pending.find(({ from, to, bytes }) => from !== to && bytes.length > 0 && run.random() < 0.5);
};
const options: SimulateOptions = { workers: 1, scheduler, onProgress: (done, total) => assert.ok(done <= total) };
const result: SimulationResult = await simulate(scenario, options);
const violations: Violation[] = result.violations;
assert.deepEqual(
  violations.map(({ property, seed, detail }) => [property, seed, detail]),
  [],
);
assert.equal(result.mean.coverage, result.spread.coverage.min);

const budget: BudgetResult = await checkBudget(scenario);
assert.ok(budget.ok && budget.lines[0].margin > 0 && budget.simulation.runs === 2);
assert.throws(() => loadScenario("missing.yaml"), InputError);

const shared = { capacity: 2, slots: 1, valueBytes: 1, frameUs: 500, faultBound: 0, sharedSeed: 1, options: {} };
const settings: NodeOptions = { ...shared, protocol: "hush", id: 0, neighbours: [1], mtu: 100, links: "lossy" };
const sender: MeshNode = createNode({ ...settings, seed: 1, restarted: false, nowUs: 0 });
const listener = createNode({ ...settings, id: 1 });
sender.submit(Uint8Array.of(7), 0, 0);
assert.ok(sender.mustPersist && !sender.mayDoze && sender.stateBytes > 0);
while (listener.read(0) === undefined) {
  const nowUs = sender.nextDeadlineUs;
  const frame: Frame | undefined = sender.poll(nowUs);
  if (frame) assert.ok(frame.to === BROADCAST && frame.rumors >= 0 && listener.receive(sender.id, frame.bytes, nowUs));
}
const [{ origin, value, tag }]: Entry[] = listener.takeChanges();
assert.deepEqual([origin, value[0], typeof tag, listener.counter("known")], [0, 7, "number", 1]);
assert.ok(listener.restore(listener.snapshot(), 0) >= 0);
assert.throws(
  () => sender.submit(new Uint8Array(2), 0),
  (error) => error instanceof ModuleError && error.code === "BadValue",
);

const live: LiveNodeOptions = { ...shared, id: 0, port: 0, bind: "127.0.0.1", key: new Uint8Array(32).fill(1), loss: 0 };
const gateway = new LiveNode({ ...live, stateFile: "gateway.state" });
gateway.on("warning", (message: string) => assert.fail(message)).on("error", (error: Error) => assert.fail(error));
await gateway.start();
const sensor = new LiveNode({ ...live, id: 1, restarted: false, peers: [`127.0.0.1:${gateway.port}`] });
await sensor.start();
await gateway.addPeer(`127.0.0.1:${sensor.port}`);
sensor.publish(Uint8Array.of(9), 0);
await once(gateway, "change");
assert.deepEqual(gateway.entries(), [gateway.read(1)]);
assert.ok(gateway.counts.accepted > 0 && gateway.valueBytes === 1 && typeof gateway.isSilent === "boolean");
await Promise.all([gateway.close(), sensor.close()]);

for (const file of ["wasm/mo.wasm", "wasm/linked/mo.wasm", "scenario.schema.json", "package.json"]) {
  assert.ok(existsSync(createRequire(import.meta.url).resolve(`hushmesh/${file}`)));
}
console.log("every export works");
