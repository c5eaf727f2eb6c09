// Real runs to start from: the campaign's drawn scenarios, with options drawn from the registry.
import { InputError } from "../../dist/host/errors.js";
import { Random } from "../../dist/host/random.js";
import { encodeConfig } from "../../dist/host/runtime/config.js";
import { Trials } from "../../dist/host/study/campaign/trials.js";
import { record } from "../boards/support/record.js";

const MAX_POLLS = 600;
const RECORDED_IDS = [0, 1, 2, 3, 4, 5];

const OPTION_VALUES = {
  duration: (random) => `${Math.round(10 ** (3 + 4 * random.uniform()))}us`,
  count: (random) => 1 + random.below(6),
  flag: () => true,
};

function drawScenario({ protocol, links }, seed) {
  const random = new Random(seed, "options");
  const chosen = Object.entries(protocol.options).filter(() => random.chance(0.3));
  const options = Object.fromEntries(chosen.map(([name, { kind }]) => [name, OPTION_VALUES[kind](random)]));
  const radio = protocol.assumes.reliableLinks && links === "lossless" ? "paper" : "esp-now";
  const given = { radio, options, limits: { steps: MAX_POLLS } };
  return new Trials({ protocol: protocol.id, given }).draw(seed).scenario;
}

/** Lives as { script, heard }: what one node was asked from its start on, and every frame heard in the same run. */
export function recordLives(module, seed, runs) {
  const lives = [];
  for (let run = 0; run < runs || lives.length === 0; run++) {
    try {
      lives.push(...livesOf(drawScenario(module, 1000 * seed + run)));
    } catch (error) {
      // Drawn options need not suit each other.
      if (!(error instanceof InputError) || run > runs + 20) throw error;
    }
  }
  return lives;
}

function livesOf(scenario) {
  const lives = record(scenario, RECORDED_IDS);
  const heard = lives.flatMap(({ calls }) => calls.filter(({ name }) => name === "receive"));
  if (heard.length === 0) return [];
  return lives
    .filter(({ saved }) => !saved)
    .map(({ config, calls: [init, ...calls] }) => ({
      script: [
        { ...init, data: encodeConfig(config) },
        ...calls.map((call) => (call.name === "poll" ? { name: "poll", timeUs: call.timeUs } : call)),
      ],
      heard,
    }));
}
