import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { recordRun } from "../../dist/host/report/recording.js";
import { readCell } from "../../dist/host/report/replay.js";
import { runPage } from "../../dist/host/report/run-page.js";
import { COMMAND, planOf, run } from "../support/run.js";

export const AWKWARD_NAMES = [
  "<script>alert(1)</script>",
  "=1+1",
  '"><img src=x>',
  "</option></select>",
  "<!--",
  "&lt;",
];

export const awkwardScenario = () => ({
  name: "</title><script>alert(2)</script>",
  topology: { nodes: AWKWARD_NAMES, positions: AWKWARD_NAMES.map((_, node) => [node % 3, Math.floor(node / 3)]) },
  range: 1.1,
  runs: 2,
});

/** Hush for three periods, with two crashes in the second. */
export const SLEEPING = {
  protocol: "hush",
  options: { period: "1min" },
  topology: "grid:4x3",
  radio: "esp-now",
  faults: { events: [0, 11].map((node) => ({ crash: node, at: "90s" })) },
  duration: "3min",
  runs: 1,
};

export function record(scenario, replace) {
  const plan = planOf(scenario, replace);
  const recording = recordRun(plan, 1);
  const nodes = plan.configs.length;
  const cellsAt = (index) => plan.configs.map((_, node) => readCell(recording.cells, index * nodes + node));
  return { ...recording, plan, cellsAt };
}

export const pageOf = (scenario, replace) => runPage(planOf(scenario, replace), run(scenario, replace), ["simulate"]);

const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

/** A page's words, without its tags, scripts and style. */
export const textOf = (page) => unescaped(page.replace(/<(script|style)[^]*?<\/\1>/g, "").replace(/<[^>]*>/g, " "));

/** The commands under "Reproduce it". */
export const commandsIn = (file) =>
  [...readFileSync(file, "utf8").matchAll(/<pre class="command">(.*?)<\/pre>/g)].map(([, line]) =>
    unescaped(line.replace(/<[^>]*>/g, "")),
  );

/** Gives a page's command to a shell, as its reader would, and returns the JSON that it prints. */
export function paste(line, cwd) {
  const script = `npx() { shift; "$NODE" "$COMMAND" "$@"; }; ${line} --json --workers 1`;
  const env = { ...process.env, NODE: process.execPath, COMMAND };
  return JSON.parse(spawnSync("sh", ["-c", script], { cwd, env, encoding: "utf8" }).stdout);
}
