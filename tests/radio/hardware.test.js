import assert from "node:assert/strict";
import { test } from "node:test";
import { planOf } from "../support/run.js";

const plan = (fields) => planOf({ topology: "line:3", ...fields });

test("a module's MTU is the radio's payload less the envelope", () => {
  const mtus = [{ radio: "esp-now" }, { radio: "esp-now", authenticated: true }, { radio: "802.15.4" }];
  assert.deepEqual(
    mtus.map((fields) => plan(fields).mtu),
    [245, 237, 97],
  );
});

test("a user's radio takes what it leaves out from its base", () => {
  const { radio, mtu } = plan({ radio: { name: "v2", payload: 1470 } });
  assert.deepEqual([radio.name, mtu, radio.retries], ["v2", 1465, 6]);
  const unlimited = plan({ radio: { base: "lora-sf7", bandwidth: "250kHz", dutyCycle: "100%" } });
  assert.equal(unlimited.frameUs, plan({ radio: "lora-sf7" }).frameUs / 200);
});

test("a board draws the currents of the radio in use, and users can override each", () => {
  assert.equal(plan({ radio: "esp-now", board: "esp32-c6" }).board.transmitA, 0.354);
  assert.equal(plan({ radio: "802.15.4", board: "esp32-c6" }).board.transmitA, 0.119);
  const { board, batteryJ } = plan({ radio: "lora-sf7", board: { transmit: "45mA", voltage: "3V" }, battery: "1Ah" });
  assert.deepEqual([board.name, board.transmitA, board.listenA, batteryJ], ["sx1262", 0.045, 0.0046, 10_800]);
});

test("impossible hardware is refused, naming the field", () => {
  for (const [fields, message] of [
    [{ radio: "espnow" }, /^radio: .*Did you mean "esp-now"/],
    [{ loss: 0.1 }, /^loss: the paper radio is lossless.*--radio esp-now/],
    [{ radio: "lora-sf7", rate: "1Mbps" }, /^rate: .*spreading factor/],
    [{ radio: "esp-now", mtu: 246 }, /^mtu: .*245 B/],
    [{ radio: { payload: 5 } }, /^radio.payload: /],
    [{ radio: { paylod: 5 } }, /^radio.paylod: .*Did you mean "payload"/],
    [{ radio: { spreadingFactor: 9 } }, /^radio.spreadingFactor: does not apply/],
    [{ radio: { minWindow: 8, maxWindow: 4 } }, /^radio.maxWindow: /],
    [{ radio: { base: "lora-sf7", retries: 2 } }, /^radio.retries: needs acknowledgements/],
    [{ radio: { base: "lora-sf12", dutyCycle: "0.01%" } }, /^radio: too slow/],
    [{ board: "esp32c3" }, /^board: .*Did you mean "esp32-c3"/],
    [{ radio: "802.15.4", board: "esp32" }, /^board: esp32 has no 802.15.4 radio. Choose nrf52840 or esp32-c6/],
    [{ battery: 2000 }, /^battery: expected a quantity such as 2000mAh/],
  ]) {
    assert.throws(() => plan(fields), { message });
  }
});
