import { AT_ONCE, NEVER } from "../../assembly/core/clock";
import { MoGossip } from "../../assembly/gossip/mo";
import { TAU_US, configOf, frameOf, ioOf, polled, started } from "./fixtures";

const SPREAD: u8 = 0x10;
const OK: u8 = 0x11;

describe("MO-gossip (Protocol 2)", () => {
  it("lines 14-16: answers a SPREAD at once with what the sender lacks", () => {
    const node = started<MoGossip>(configOf([1]));
    node.receive(ioOf(frameOf(SPREAD, [1, 7]), 1));
    expect(node.nextDeadline()).toBe(AT_ONCE);
    expect(polled(node, 0)).toStrictEqual(frameOf(OK, [0]));
    expect(node.nextDeadline()).toBe(NEVER);
  });

  it("line 15: answers even when it has nothing to add", () => {
    const node = started<MoGossip>(configOf([1]));
    node.receive(ioOf(frameOf(SPREAD, [0]), 1));
    expect(polled(node, 0)).toStrictEqual(frameOf(OK, []));
  });

  it("rewinds the cursor of a neighbour that the link lost, and stops waiting for its OK", () => {
    const node = started<MoGossip>(configOf([1]));
    polled(node, 0);
    node.receive(ioOf(frameOf(SPREAD, [1]), 1));
    polled(node, 0);
    node.forgetPeer(1);
    expect(polled(node, TAU_US)).toStrictEqual(frameOf(SPREAD, [0, 1]));
    expect(node.nextDeadline()).toBe(NEVER);
  });

  it("lines 26-28: moves the cursor over what an OK brought", () => {
    const node = started<MoGossip>(configOf([1]));
    polled(node, 0);
    node.receive(ioOf(frameOf(OK, [1, 7]), 1));
    expect(node.nextDeadline()).toBe(NEVER);
  });

  it("stops at the MTU, and moves the cursor only that far", () => {
    const node = started<MoGossip>(configOf([1], 7));
    node.receive(ioOf(frameOf(OK, [9, 8]), 1));
    expect(polled(node, 0)).toStrictEqual(frameOf(SPREAD, [0, 9]));
    expect(node.nextDeadline()).toBe(NEVER);
    node.receive(ioOf(frameOf(OK, []), 1));
    expect(polled(node, TAU_US)).toStrictEqual(frameOf(SPREAD, [8]));
  });
});
