import type { Random } from "../../random.js";
import type { Protocol } from "../../runtime/protocol.js";
import { FieldError } from "../scenario/parse.js";
import type { Scenario } from "../scenario/schema.js";
import type { World } from "../world.js";

export type Inputs = NonNullable<Scenario["inputs"]>;

const suggested = new WeakMap<World, Inputs>();

/** Lets an adversary choose the inputs, where the scenario has not. */
export function suggestInputs(world: World, inputs: Inputs): void {
  suggested.set(world, inputs);
}

/** Throws a FieldError for inputs or instances that `protocol` cannot take. */
export function checkProposals(
  { inputs, instances = 1, valueBytes }: Scenario,
  protocol: Protocol,
  nodes: number,
): void {
  if (protocol.problem !== "agreement") return;
  if (instances > 1 && protocol.id !== "vote") {
    throw new FieldError(["instances"], `${protocol.id} decides once. To decide again and again use "vote"`);
  }
  if (!Array.isArray(inputs)) return;
  if (inputs.length !== nodes) throw new FieldError(["inputs"], `lists ${inputs.length} inputs for ${nodes} nodes`);
  if (inputs.every((input) => input === null)) throw new FieldError(["inputs"], "some node must propose");
  const largest = protocol.binary ? 1 : 256 ** valueBytes - 1;
  const place = inputs.findIndex((input) => input !== null && input > largest);
  if (place >= 0) throw new FieldError(["inputs", place], `${protocol.id} takes at most ${largest} here`);
}

/** Each node's proposal for one instance, if it has one. */
export function drawProposals(world: World, random: Random): (Uint8Array | undefined)[] {
  const { scenario, protocol } = world.plan;
  const { valueBytes } = world.configs[0];
  const inputs = scenario.inputs ?? suggested.get(world) ?? "split";
  if (Array.isArray(inputs)) return inputs.map((input) => (input === null ? undefined : encode(input, valueBytes)));

  const draw = (): Uint8Array => (protocol.binary ? Uint8Array.of(random.below(2)) : random.bytes(valueBytes));
  if (inputs === "random") return world.configs.map(draw);
  const first = draw();
  const second = inputs === "split" ? first.map((byte) => byte ^ 1) : first;
  return random.shuffle(world.configs.map((_, node) => (node % 2 === 0 ? first : second)));
}

const encode = (input: number, valueBytes: number): Uint8Array =>
  Uint8Array.from({ length: valueBytes }, (_, place) => Math.floor(input / 256 ** place) % 256);
