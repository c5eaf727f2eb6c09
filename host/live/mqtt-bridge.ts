import type { MqttClient } from "mqtt";
import { InputError } from "../errors.js";
import { toJsonLine } from "./json-line.js";
import type { LiveNode } from "./live-node.js";

const RECONNECT_MS = 1000;
const FAREWELL_MS = 1000;
const SCHEMES = ["mqtt:", "mqtts:", "ws:", "wss:"];

export interface Broker {
  url: string;
  /** Origin 7 is published as `<topic>/7`. */
  topic: string;
}

export function checkBroker({ url, topic }: Broker): void {
  // The URL may hold a password, so no message repeats it.
  if (!URL.canParse(url) || !SCHEMES.includes(new URL(url).protocol) || new URL(url).hostname === "") {
    throw new InputError("--mqtt: expected a URL such as mqtt://127.0.0.1:1883, or one of mqtts, ws or wss");
  }
  if (!/^[^$+#\0][^+#\0]{0,199}$/.test(topic)) {
    throw new InputError("--mqtt-topic: expected up to 200 characters, without + or # or a leading $");
  }
}

/**
 * Keeps a broker's retained messages equal to a node's view. It queues origins, never messages, so an absent or slow
 * broker costs at most one number an origin, and each new connection gets the whole view.
 */
export class MqttBridge {
  private readonly stale = new Set<number>();
  private isSending = false;
  private isReported = false;

  private constructor(
    private readonly node: LiveNode,
    private readonly client: MqttClient,
    private readonly topic: string,
    private readonly statusTopic: string,
  ) {
    node.on("change", ({ origin }) => {
      this.stale.add(origin);
      this.flush();
    });
    client.on("connect", () => {
      if (this.isReported) node.emit("warning", "the MQTT broker is back");
      this.isReported = this.isSending = false;
      client.publish(statusTopic, "online", { retain: true });
      for (const { origin } of node.entries()) this.stale.add(origin);
      this.flush();
    });
    client.on("error", (error) => this.report(error.message || "no answer"));
    client.on("offline", () => this.report("the connection closed"));
  }

  /** Does not wait for the broker: the mesh runs without it. */
  static async open(node: LiveNode, id: number, { url, topic }: Broker): Promise<MqttBridge> {
    // It takes longer to load than most commands take to run.
    const { default: mqtt } = await import("mqtt");
    const statusTopic = `${topic}/gateways/${id}`;
    const client = mqtt.connect(url, {
      reconnectPeriod: RECONNECT_MS,
      reconnectOnConnackError: true,
      queueQoSZero: false,
      will: { topic: statusTopic, payload: Buffer.from("offline"), retain: true },
    });
    return new MqttBridge(node, client, topic, statusTopic);
  }

  async close(): Promise<void> {
    const { client } = this;
    this.isReported = true;
    if (!client.connected) return client.endAsync(true);
    for (const origin of this.stale) this.publish(origin);
    client.publish(this.statusTopic, "offline", { retain: true });
    const impatience = setTimeout(() => client.stream.destroy(), FAREWELL_MS);
    await client.endAsync();
    clearTimeout(impatience);
  }

  private flush(): void {
    const [origin] = this.stale;
    if (origin === undefined || this.isSending || !this.client.connected) return;
    this.isSending = true;
    // The client calls back once the socket has room again, which may be at once.
    this.publish(origin, () =>
      setImmediate(() => {
        this.isSending = false;
        this.flush();
      }),
    );
  }

  private publish(origin: number, done?: () => void): void {
    this.stale.delete(origin);
    const entry = this.node.read(origin);
    if (entry) this.client.publish(`${this.topic}/${origin}`, toJsonLine(entry), { retain: true }, done);
    else done?.();
  }

  private report(reason: string): void {
    if (!this.isReported) this.node.emit("warning", `no MQTT broker (${reason}). Trying again every second`);
    this.isReported = true;
  }
}
