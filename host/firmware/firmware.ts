// What a scenario comes to on an ESP32, or why it cannot run there.
import { InputError } from "../errors.js";
import { PAYLOAD_BYTES } from "../live/envelope.js";
import { BOARDS } from "../network/boards.js";
import { arenaBytes } from "../network/measured.js";
import { boardModuleOf, largestNodeOf } from "../sim/footprint.js";
import { type Job, type Plan, makePlan } from "../sim/plan.js";
import { resolveRadio } from "../sim/resolve-radio.js";
import { FieldError } from "../sim/scenario/parse.js";
import type { ScenarioInput } from "../sim/scenario/schema.js";
import { loadJob } from "../study/job.js";
import { SIZE, formatQuantity } from "../units.js";

const ESP_NOW_RATE_BPS = 1e6;
/** An allowance for the largest block of an ESP32's heap once Wi-Fi has its share. Two such snapshots fit hm_state. */
const LARGEST_ARENA_BYTES = 100 * 1024;

export interface Firmware extends Plan {
  /** ESP-IDF's name for the chip. */
  target: string;
  arenaBytes: number;
  /** Where the boards may not do what the user expects from the simulation. */
  notes: string[];
}

export function planFirmware(input: ScenarioInput): Firmware {
  const job = loadJob({ authenticated: true, ...input });
  checkRadio(job);
  const plan = makePlan(job);
  const { protocol, board } = plan;
  if (protocol.assumes.timing === "synchronous") {
    const reason = "needs every node to start its rounds at the same moment, and boards share no clock";
    throw new FieldError(["protocol"], `${protocol.id} ${reason}. "hushmesh protocols" lists asynchronous ones`);
  }
  const chips = BOARDS.filter(({ transceivers }) => transceivers["Wi-Fi"]).map(({ name }) => name);
  if (!chips.includes(board.name)) throw new FieldError(["board"], `firmware is for ${chips.join(", ")}`);
  const target = board.name.replace("-", "");
  if (plan.scenario.runtime === "wasm3" && !target.startsWith("esp32c")) {
    throw new FieldError(
      ["runtime"],
      `wasm3 relies on tail calls, which the ${board.name}'s Xtensa core lacks. Use wamr`,
    );
  }
  return { ...plan, target, arenaBytes: sizeArena(plan), notes: notesOn(plan, input) };
}

function checkRadio({ scenario }: Job): void {
  const radio = resolveRadio(scenario);
  if (radio.kind === "paper" || radio.transceiver !== "Wi-Fi") {
    throw new FieldError(["radio"], `the firmware's radio is esp-now, not ${radio.name}`);
  }
  if (!("rateBps" in radio.modulation) || radio.modulation.rateBps !== ESP_NOW_RATE_BPS) {
    throw new FieldError(scenario.rate === undefined ? ["radio", "rate"] : ["rate"], "the firmware sends at 1Mbps");
  }
  if (radio.payloadBytes > PAYLOAD_BYTES) {
    throw new FieldError(["radio", "payload"], `the firmware's packets carry at most ${PAYLOAD_BYTES} B`);
  }
  if (radio.dutyCycle < 1) throw new FieldError(["radio", "dutyCycle"], "the firmware does not enforce one");
  if (!scenario.authenticated) {
    throw new FieldError(["authenticated"], "anyone can send ESP-NOW frames, so the firmware always uses a key");
  }
}

function sizeArena(plan: Plan): number {
  const { scenario, protocol, board } = plan;
  const neededBytes = arenaBytes(boardModuleOf(plan), scenario.runtime, largestNodeOf(plan));
  const roomBytes = Math.min(LARGEST_ARENA_BYTES, board.ramBytes);
  if (neededBytes <= roomBytes) return neededBytes;
  const [needed, room] = [neededBytes, roomBytes].map((bytes) => formatQuantity(bytes, SIZE));
  throw new InputError(
    `${protocol.id} needs ${needed} of RAM in one block, and ${board.name} can be counted on for ${room}. ` +
      "Lower capacity, valueBytes or neighbours",
  );
}

function notesOn({ scenario, protocol }: Plan, input: ScenarioInput): string[] {
  const notes: string[] = [];
  if (input.authenticated === undefined) {
    notes.push('Frames carry a tag of the key. Add "authenticated: true" to the scenario to simulate its cost.');
  }
  if (protocol.problem === "latest" && scenario.workload?.reportEvery === undefined) {
    notes.push("The scenario has no workload.reportEvery, so the example publishes one reading at each boot.");
  }
  if (scenario.options.period !== undefined) {
    notes.push(
      'Sleeping nodes need a 32 kHz crystal, or a guard as wide as their drift: see "Sleep" in docs/esp32.md.',
    );
  }
  if (scenario.runtime === "wasm3") {
    notes.push('The project needs the sources of wasm3 in its wasm3 folder: see "Runtimes" in docs/esp32.md.');
  }
  return notes;
}
