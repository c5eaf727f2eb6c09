// Each of the fuzzer's checks can fail.
import assert from "node:assert/strict";
import { test } from "node:test";
import { MODULES } from "../boards/support/record.js";
import { plant } from "../support/plant.js";
import { fuzz, replay } from "./fuzz.js";
import { formatScript, parseScript } from "./script-text.js";

/** The check that must fail, the call that goes wrong, and what it does after the real call. */
const BUGS = [
  ["trap", "receive", "if (io.length == 5) status /= io.length - 5;"],
  ["endless call", "receive", "while (io.length == 5) state.random.next();"],
  ["stray write", "receive", "if (io.length == 5) store<u8>(changetype<usize>(state) - 1, 7);"],
  ["stray write", "poll", "if (io.rumors > 1) io.data.set<u8>(2000, 7);"],
  ["stray read", "receive", "if (status == OK && io.data.get<u8>(io.length) == 0xff) status = 2;"],
  ["input changed", "receive", "if (io.length == 5) io.data.set<u8>(4, ~io.data.get<u8>(4));"],
  ["rejection", "receive", "if (status == Fault.BadFrame) state.random.next();"],
  ["rejection", "receive", "if (status == Fault.UnknownPeer) state.rejectedFrames--;"],
  ["over the MTU", "poll", "if (io.rumors > 1) io.length += 1000;"],
  ["destination", "poll", "if (io.rumors > 1) io.peer = 60000;"],
  ["status", "poll", "if (io.rumors > 1) status = Fault.Busy;"],
  ["hang", "poll", "if (io.rumors > 1) io.length = 0;"],
];

const SITES = {
  receive: (bug) => ({
    replace: "const status = state.enter().receive(io);",
    by: `let status = state.enter().receive(io); ${bug}`,
  }),
  poll: (bug) => ({
    replace: "return state.enter().poll(io);",
    by: `let status = state.enter().poll(io); ${bug} return status;`,
  }),
};

const mo = MODULES.find(({ name }) => name === "mo");

for (const [check, site, bug] of BUGS) {
  test(`"${check}" catches a ${site} that does: ${bug}`, async () => {
    const bytes = await plant({ id: "mo", file: "assembly/abi.ts", ...SITES[site](bug) });
    const isEndless = check === "endless call";
    const { findings } = fuzz(mo, { frames: 50_000, bytes, ...(isEndless && { patienceMs: 2000 }) });
    const finding = findings.find((found) => found.check === check);
    assert.ok(finding, `found only: ${findings.map(({ message }) => message)}`);
    if (isEndless) return;
    const script = parseScript(formatScript(finding.script));
    assert.ok(script.length <= 10, `${script.length} calls are left after shrinking`);
    assert.equal(replay(bytes, script)?.check, check);
    assert.ifError(replay(mo.bytes, script));
  });
}
