// Needs Debian's mosquitto. The broker is the test's own, on loopback.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { test } from "node:test";
import mqtt from "mqtt";
import { startCommand, startNode, startProcess, until } from "../live/support.js";
import { scratch } from "../support/run.js";

// Debian keeps it off an ordinary user's PATH.
const MOSQUITTO = existsSync("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto";

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A broker that starts with no retained message, and a subscriber's view of it. */
async function startBroker(t, port) {
  const folder = scratch(t, { conf: `listener ${port} 127.0.0.1\nallow_anonymous true\npersistence false\n` });
  const broker = startProcess(t, MOSQUITTO, ["-c", path.join(folder, "conf")]);
  await until(() => broker.err.includes("running"));
  return broker;
}

async function subscribe(t, port) {
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 0 });
  t.after(() => client.endAsync(true));
  const view = {};
  client.on("error", () => {});
  client.on("message", (topic, payload) => {
    view[topic] = topic.includes("gateways") ? String(payload) : JSON.parse(payload).text;
  });
  await client.subscribeAsync("#");
  return view;
}

test("the broker gets the mesh's view when it starts late, and again when it restarts empty", async (t) => {
  const port = await freePort();
  const sensor = await startNode(t, { id: 1, capacity: 2 });
  const flags = ["--id=0", "--capacity=2", `--peer=127.0.0.1:${sensor.port}`, `--mqtt=mqtt://127.0.0.1:${port}`];
  const gateway = await startCommand(t, flags);
  await sensor.addPeer(`127.0.0.1:${gateway.port}`);
  gateway.child.stdin.write("steady\n");
  sensor.publish(Buffer.from("early"));
  await until(() => gateway.changes().length === 2 && gateway.err.includes("no MQTT broker"));

  const broker = await startBroker(t, port);
  const first = await subscribe(t, port);
  await until(() => first["hushmesh/1"] === "early");
  sensor.publish(Buffer.from("live"));
  await until(() => first["hushmesh/1"] === "live");

  broker.child.kill("SIGKILL");
  await broker.exited;
  sensor.publish(Buffer.from("missed"));
  await until(() => gateway.changes().at(-1).text === "missed");
  await startBroker(t, port);
  const second = await subscribe(t, port);
  await until(() => Object.keys(second).length === 3);
  const expected = { "hushmesh/0": "steady", "hushmesh/1": "missed", "hushmesh/gateways/0": "online" };
  assert.deepEqual(second, expected);

  gateway.child.kill("SIGTERM");
  assert.deepEqual(await gateway.exited, [0, null]);
  const retained = await subscribe(t, port);
  await until(() => Object.keys(retained).length === 3 && retained["hushmesh/gateways/0"] === "offline");
  assert.deepEqual(retained, { ...expected, "hushmesh/gateways/0": "offline" });
});

test("the broker marks a gateway that was killed as offline", async (t) => {
  const port = await freePort();
  await startBroker(t, port);
  const view = await subscribe(t, port);
  const gateway = await startCommand(t, [
    "--id=3",
    "--capacity=4",
    `--mqtt=mqtt://127.0.0.1:${port}`,
    "--mqtt-topic=farm/north",
  ]);
  await until(() => view["farm/north/gateways/3"] === "online");
  gateway.child.kill("SIGKILL");
  await until(() => view["farm/north/gateways/3"] !== "online");
  assert.deepEqual(view, { "farm/north/gateways/3": "offline" });
});

test("a gateway stops cleanly while its broker is away, and never prints the password", async (t) => {
  const port = await freePort();
  const broker = await startBroker(t, port);
  const view = await subscribe(t, port);
  const gateway = await startCommand(t, ["--id=0", "--capacity=2", `--mqtt=mqtt://me:s3cret@127.0.0.1:${port}`]);
  await until(() => view["hushmesh/gateways/0"] === "online");
  broker.child.kill("SIGKILL");
  await until(() => gateway.err.includes("no MQTT broker"));
  gateway.child.kill("SIGINT");
  assert.deepEqual(await gateway.exited, [0, null]);
  assert.doesNotMatch(gateway.err, /s3cret/);
});
