// Schedulers that never look inside a frame, and so suit any protocol.

import type { Message, Scheduler } from "./scheduler.js";

const SLOW_SHARE = 0.3;
/** Draws that must all hit a slow node's messages before time is let run. */
const DRAWS = 8;
/** How many timers, on average, fire before the slow nodes are heard. */
const TIMEOUTS_A_SPELL = 4;
/** The paper's k. */
const LAYERS = 32;

/**
 * Any message may overtake any other. Besides, a changing few nodes are slow: what they send waits, while the others go
 * on and time out. Uniform delays alone would almost never let a decision go unheard for a whole round.
 */
export const random: Scheduler = (run) => {
  let isSlow: boolean[] = [];
  return (pending) => {
    if (run.random() * (run.nodes + pending.length) < 1) {
      isSlow = Array.from({ length: run.nodes }, () => run.random() < SLOW_SHARE);
    }
    for (let draw = 0; draw < DRAWS; draw++) {
      const message = pending[Math.floor(run.random() * pending.length)];
      if (!isSlow[message.from]) return message;
    }
    if (run.random() * TIMEOUTS_A_SPELL < 1) isSlow = [];
    return undefined;
  };
};

/**
 * The weak adversary of Attiya and Censor-Hillel, "Lower Bounds for Randomized Consensus Under a Weak Adversary", section
 * 3. Nodes form S groups of at most f, and the first few groups propose 1. A layer delivers all that is in flight, except
 * that one group's messages to a run of the following groups wait until after the last layer. The seed fixes every choice.
 */
export const layered: Scheduler = (run) => {
  const below = (bound: number): number => Math.floor(run.random() * bound);
  const groups = Math.max(3, Math.ceil(run.nodes / Math.max(1, run.faultBound)));
  const groupOf = (node: number): number => Math.floor((node * groups) / run.nodes);
  const proposingOne = below(groups + 1);
  run.chooseInputs(Array.from({ length: run.nodes }, (_, node) => Number(groupOf(node) < proposingOne)));
  const delays = Array.from({ length: LAYERS }, () => ({ muted: below(groups), deaf: below(groups + 1) }));

  const withheld = new Set<Message>();
  let layer: Message[] = [];
  return (pending) => {
    if (layer.length === 0) {
      const delay = delays.shift();
      if (!delay) return pending[0];
      for (const message of pending) {
        const distance = (groupOf(message.to) - delay.muted + groups - 1) % groups;
        if (groupOf(message.from) === delay.muted && distance < delay.deaf) withheld.add(message);
      }
      layer = pending.filter((message) => !withheld.has(message)).reverse();
    }
    return layer.pop();
  };
};
