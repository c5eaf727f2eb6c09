// Drives each kind of page in Chromium, which must be on PATH or named by $CHROMIUM.
/* global document, requestAnimationFrame */
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { hushmesh, scratch } from "../support/run.js";
import { AWKWARD_NAMES, SLEEPING, awkwardScenario, pageOf } from "./support.js";

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find(existsSync);
assert.ok(executablePath, "these tests need Chromium: install it, or set CHROMIUM to its path");
const browser = await chromium.launch({ executablePath });
after(() => browser.close());

const DESKTOP = { width: 1200, height: 900 };
const PHONE = { width: 340, height: 700 };

/** Opens a file. The test fails on any console message, error, dialog or request. */
async function open(t, file, options = {}) {
  const page = await browser.newPage({ viewport: DESKTOP, offline: true, ...options });
  const url = pathToFileURL(file).href;
  const trouble = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => (trouble.push(dialog.message()), dialog.dismiss()));
  page.on("request", (request) => request.url() === url || trouble.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.goto(url);
  return page;
}

function openRun(t, scenario, options) {
  const file = path.join(scratch(t), "run.html");
  writeFileSync(file, pageOf(scenario));
  return open(t, file, options);
}

const panelOf = (page) =>
  page.$$eval(".panel dl div", (rows) =>
    Object.fromEntries(rows.map((row) => [...row.children].map((cell) => cell.textContent))),
  );
const pictureOf = (page) => page.$eval("canvas", (canvas) => canvas.toDataURL());

/** Every chart is drawn, with real coordinates, and nothing makes the page scroll sideways. */
async function assertTidy(page, leastCharts) {
  await page.$$eval("details", (all) => all.forEach((details) => (details.open = true)));
  await page.waitForFunction(() =>
    [...document.querySelectorAll(".frame")].every(
      (frame) => frame.firstChild?.width.baseVal.value === frame.clientWidth,
    ),
  );
  const charts = await page.$$eval(".frame", (frames) => frames.map((frame) => frame.innerHTML));
  assert.ok(charts.length >= leastCharts, `${charts.length} charts`);
  for (const chart of charts) assert.doesNotMatch(chart, /NaN|Infinity|undefined/);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
}

test("the keyboard alone plays, pauses, scrubs and selects", async (t) => {
  const page = await openRun(t, { topology: "grid:5x4", crashes: 2, runs: 2 });
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const place = async () => Number(await page.getByRole("slider").inputValue());

  await press("Tab", "ArrowRight", "ArrowRight", "ArrowUp");
  assert.equal(await page.getByRole("status").textContent(), "Node 6");
  assert.equal((await panelOf(page)).neighbours, "4");
  await press("Escape", "Tab", "Tab", "Home");
  const [first, firstPicture] = [await panelOf(page), await pictureOf(page)];
  assert.deepEqual([first.coverage, first["nodes down"]], ["5%", "0"]);

  // The page's own clock, so that a slow machine cannot skip the pause.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3.6e6);
  await press("Shift+Tab", "Space");
  await page.clock.fastForward(3000);
  await press("Enter");
  const paused = await place();
  assert.ok(paused > 0);
  await page.clock.fastForward(3000);
  assert.equal(await place(), paused);
  await press("Enter");
  await page.clock.fastForward(12_000);
  assert.equal(await page.getByRole("button").textContent(), "Play");
  const last = await panelOf(page);
  assert.deepEqual([last.coverage, last["nodes down"]], ["100%", "2"]);
  assert.notEqual(await pictureOf(page), firstPicture);
});

test("on a phone in the dark, the replay shows sleep and crashes, and a tap selects a node", async (t) => {
  const page = await openRun(t, SLEEPING, { viewport: PHONE, colorScheme: "dark", hasTouch: true });
  const cursor = () => page.$eval(".cursor", ({ offsetLeft }) => offsetLeft);
  const early = await cursor();
  await page.getByRole("slider").press("End");
  const panel = await panelOf(page);
  assert.deepEqual([panel["nodes awake"], panel["nodes asleep"], panel["nodes down"]], ["0", "10", "2"]);
  assert.ok((await cursor()) > early + 100);
  const { height } = await page.locator("canvas").boundingBox();
  await page.locator("canvas").tap({ position: { x: 34, y: height - 34 } });
  assert.equal(await page.getByRole("status").textContent(), "Node 0");
  assert.equal((await panelOf(page)).state, "down");
  await assertTidy(page, 4);
});

test("an agreement's replay runs from undecided to decided, and a node shows its decision", async (t) => {
  const page = await openRun(t, { protocol: "raft", topology: "complete:3", inputs: [7, 7, 7], runs: 1 });
  await page.getByRole("combobox").selectOption("2");
  await page.getByRole("slider").press("Home");
  assert.equal((await panelOf(page)).decided, "0%");
  await page.getByRole("slider").press("End");
  const { decided, decision } = await panelOf(page);
  assert.deepEqual([decided, decision], ["100%", "7"]);
  await assertTidy(page, 3);
});

test("names that look like markup stay text, in the title, the list, the panel and a chart's tip", async (t) => {
  const scenario = awkwardScenario();
  const page = await openRun(t, scenario, { viewport: PHONE });
  assert.equal(await page.locator("h1").textContent(), scenario.name);
  assert.deepEqual(await page.locator("option").allTextContents(), ["Whole network", ...AWKWARD_NAMES]);
  await page.getByRole("combobox").selectOption({ index: 1 });
  assert.equal(await page.getByRole("status").textContent(), `Node ${AWKWARD_NAMES[0]}`);
  await page
    .locator(".frame")
    .last()
    .hover({ position: { x: 150, y: 200 } });
  const tip = await page.locator('[aria-label="tip"] text').textContent();
  assert.ok(
    AWKWARD_NAMES.some((name) => tip.includes(name)),
    tip,
  );
  assert.equal(await page.locator("img").count(), 0);
  await assertTidy(page, 3);
});

test("a page of 1,000 nodes stays small, and draws every moment", async (t) => {
  const page = await openRun(t, { protocol: "be", topology: "spatial:1000:3000", crashes: 40, runs: 1 });
  assert.ok((await page.content()).length < 2e6);
  assert.ok((await page.locator("*").count()) < 3000);
  const frameMs = await page.$eval("input", async (slider) => {
    const startMs = performance.now();
    for (let step = 0; step <= 20; step++) {
      slider.value = (slider.max * step) / 20;
      slider.dispatchEvent(new Event("input"));
      await new Promise(requestAnimationFrame);
    }
    return (performance.now() - startMs) / 21;
  });
  t.diagnostic(`${frameMs.toFixed(0)} ms a frame`);
  const { coverage, "nodes down": down } = await panelOf(page);
  assert.deepEqual([coverage, down], ["100%", "40"]);
});

const COMMANDS = {
  budget: [3, /1 of 2 limits breached/, "--set budget.state=1B --set budget.coverage=1 --report index.html"],
  sweep: [7, /best trade-offs/, "--vary protocol=be,mo --vary tau=1ms,1s --vary crashes=0,1 --report index.html"],
  reproduce: [6, /Figure 3[^]*The paper's claims/, "--out ."],
};

for (const [name, [charts, words, flags]] of Object.entries(COMMANDS)) {
  test(`the page of ${name} draws its charts, on a desktop and on a phone`, async (t) => {
    const cwd = scratch(t);
    hushmesh([name, ...`--topology ring:8 --runs 2 --workers 1 ${flags}`.split(" ")], { cwd });
    const page = await open(t, path.join(cwd, "index.html"));
    assert.match(await page.locator("body").innerText(), words);
    await assertTidy(page, charts);
    await page.setViewportSize(PHONE);
    await assertTidy(page, charts);
  });
}
