import { NEVER } from "../../assembly/core/clock";
import { CHANGED, OK } from "../../assembly/core/status";
import { BeGossip } from "../../assembly/gossip/be";
import { TAU_US, configOf, frameOf, ioOf, polled, started } from "./fixtures";

const SPREAD: u8 = 0x10;

describe("BE-gossip (Protocol 1)", () => {
  it("lines 11-16: spreads what a neighbour lacks once, and then rests", () => {
    const node = started<BeGossip>(configOf([1]));
    expect(polled(node, 0)).toStrictEqual(frameOf(SPREAD, [0]));
    expect(node.nextDeadline()).toBe(NEVER);
  });

  it("lines 7-9: never returns a rumor to its sender", () => {
    const node = started<BeGossip>(configOf([1]));
    expect(node.receive(ioOf(frameOf(SPREAD, [1, 35]), 1))).toBe(CHANGED);
    expect(node.receive(ioOf(frameOf(SPREAD, [35]), 1))).toBe(OK);
    expect(polled(node, 0)).toStrictEqual(frameOf(SPREAD, [0]));
  });

  it("line 17: waits τ between two SPREADs", () => {
    const node = started<BeGossip>(configOf([1, 2]));
    polled(node, 5);
    expect(node.nextDeadline()).toBe(5 + TAU_US);
    expect(polled(node, 4 + TAU_US)).toHaveLength(0);
    expect(polled(node, 5 + TAU_US)).toStrictEqual(frameOf(SPREAD, [0]));
  });

  it("starts again with a neighbour that the link lost", () => {
    const node = started<BeGossip>(configOf([1]));
    polled(node, 0);
    node.forgetPeer(1);
    expect(polled(node, TAU_US)).toStrictEqual(frameOf(SPREAD, [0]));
  });
});
