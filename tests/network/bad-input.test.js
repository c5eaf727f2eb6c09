import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { InputError } from "../../dist/host/errors.js";
import { Random } from "../../dist/host/random.js";
import { loadScenario } from "../../dist/host/study/scenario-file.js";
import { SCENARIOS, TOPOLOGIES, damaged } from "./damage.js";
import { OVERSIZED } from "./oversized.js";
import { fileOf, load } from "./support.js";

const CASES = Number(process.env.FUZZ_CASES ?? 1500);

for (const [limit, { file, scenario, fields, message }] of Object.entries(OVERSIZED)) {
  test(`input past the limit on ${limit} is refused`, (t) => {
    const read = () => (scenario ? loadScenario(fileOf(t, scenario())) : load(file && fileOf(t, file()), fields));
    assert.throws(read, { name: "InputError", message });
  });
}

function assertSound({ labels, positions = [], links, neighbours }) {
  assert.ok(labels.length > 0 && new Set(labels).size === labels.length && positions.flat().every(Number.isFinite));
  links.forEach((out, from) => {
    const isLink = ({ to, delivery }, at) =>
      to in labels && to !== from && delivery > 0 && delivery <= 1 && !(to <= out[at - 1]?.to);
    assert.ok(out.every(isLink));
    const mutual = out.map(({ to }) => to).filter((to) => links[to].some((back) => back.to === from));
    assert.deepEqual(neighbours[from], mutual);
  });
}

function fuzz(t, samples, read) {
  const random = new Random(1);
  const file = fileOf(t, "");
  let accepted = 0;
  for (let index = 0; index < CASES; index++) {
    const bytes = damaged(random, samples);
    writeFileSync(file, bytes);
    try {
      assertSound(read(file, random));
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) assert.fail(`${JSON.stringify(String(bytes))}: ${error.stack}`);
    }
  }
  assert.ok(accepted > CASES / 50 && accepted < CASES, `${accepted} were accepted`);
}

test("a damaged topology file gives a sound network or an InputError", (t) => {
  const settings = [
    {},
    {},
    { range: 9 },
    { range: 9 },
    { format: "edges" },
    { format: "links" },
    { format: "k7" },
    { format: "positions", range: 9 },
  ];
  fuzz(t, TOPOLOGIES, (file, random) => load(file, { ...random.pick(settings), force: random.chance(0.5) }));
});

test("a damaged scenario file gives a sound network or an InputError", (t) => {
  fuzz(t, SCENARIOS, (file) => {
    const scenario = loadScenario(file);
    return load(scenario.topology, scenario);
  });
});
