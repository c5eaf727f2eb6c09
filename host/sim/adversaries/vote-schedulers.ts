// Strong adversaries for ben-or and condition: they read the votes in flight. assembly/agreement/binary-frame.ts has
// the format.

import type { Message, Scheduler } from "./scheduler.js";

const BLANK = 2;
const DECIDED = 64;
/** Steps are numbered with room for this many phases a round. */
const PHASES = 4;

const voteIn = ({ bytes }: Message): number => bytes[1] & 3;
const isDecision = ({ bytes }: Message): boolean => (bytes[1] & DECIDED) !== 0;
const stepOf = ({ bytes }: Message): number => (bytes[2] | (bytes[3] << 8)) * PHASES + ((bytes[1] >> 2) & 3);

function least(messages: readonly Message[], costOf: (message: Message) => number): Message {
  let best = messages[0];
  let bestCost = Infinity;
  for (const message of messages) {
    const cost = costOf(message);
    if (cost < bestCost) [best, bestCost] = [message, cost];
  }
  return best;
}

/**
 * Keeps the nodes in step, and fills each quorum with blanks, or else with as even a mix of 0 and 1 as it can. Where a
 * round opens with a plain majority, as in `condition`, it instead shows half of the nodes a majority for each value.
 */
export const balance =
  (opensWithMajority: boolean): Scheduler =>
  ({ nodes }) => {
    /** By step and node: how many more ones than zeros the node has counted. */
    const leads = new Map<number, Int32Array>();
    const signOf = (message: Message): number => [-1, 1, 0][voteIn(message)];

    const leadsAt = (step: number, messages: Message[]): Int32Array => {
      let lead = leads.get(step);
      if (!lead) {
        leads.set(step, (lead = new Int32Array(nodes)));
        leads.delete(step - PHASES);
        // Each node has counted its own vote.
        for (const message of messages) lead[message.from] = signOf(message);
      }
      return lead;
    };

    return (pending) => {
      const step = stepOf(least(pending, (message) => (isDecision(message) ? Infinity : stepOf(message))));
      const messages = pending.filter((message) => stepOf(message) === step);
      const lead = leadsAt(step, messages);
      const next = least(messages, (message) => {
        if (voteIn(message) === BLANK) return -Infinity;
        if (opensWithMajority && step % PHASES === 0) return Math.abs(voteIn(message) - (message.to % 2));
        return signOf(message) * lead[message.to];
      });
      lead[next.to] += signOf(next);
      return next;
    };
  };

/**
 * Section 7 of Aguilera and Toueg, "The correctness proof of Ben-Or's randomized consensus algorithm". One of three groups
 * is held back until a round's coin is known, and is then steered to the other value. If the first coin is 0 and
 * 2f + 1 ≤ n ≤ 3f, no node ever decides. With more nodes two groups do not always make a quorum, and the hold must give way.
 */
export const stall: Scheduler = (run) => {
  const size = Math.max(run.faultBound, Math.ceil(run.nodes / 3));
  const groupOf = (node: number): number => Math.min(Math.floor(node / size), 2);
  run.chooseInputs(Array.from({ length: run.nodes }, (_, node) => Number(groupOf(node) > 0)));
  let inFlight: readonly Message[] = [];
  /** Each node's latest vote. */
  const latest = new Map<number, Message>();

  /** Takes `group` past `step`, on messages from `heard` for as long as there are any. */
  function* complete(group: number, step: number, heard: number[]): Generator<Message> {
    for (let node = 0; node < run.nodes; node++) {
      if (groupOf(node) !== group) continue;
      while (stepOf(latest.get(node) ?? inFlight[0]) <= step && inFlight.some(({ to }) => to === node)) {
        const rankOf = (message: Message): number => {
          if (message.to !== node || stepOf(message) !== step) return 2 + stepOf(message);
          return heard.includes(groupOf(message.from)) ? 0 : 1;
        };
        yield least(inFlight, rankOf);
      }
    }
  }

  function estimateOf(group: number): number {
    const vote = latest.get(group * size);
    return vote ? voteIn(vote) : 0;
  }

  function* periods(): Generator<Message> {
    // The paper's G0, G1 and GD.
    let groups = [0, 1, 2];
    let steer: ((toCoin: boolean) => Generator<Message>) | undefined;
    let lastCoin = 0;
    for (let round = 1; ; round++) {
      const [reports, proposals] = [round * PHASES, round * PHASES + 1];
      const [tossing, held, late] = groups;
      yield* complete(tossing, reports, [tossing, held]);
      yield* complete(held, reports, [tossing, held]);
      yield* complete(tossing, proposals, [tossing, held]);
      const coin = estimateOf(tossing);
      if (steer) yield* steer(lastCoin !== coin);
      yield* complete(late, reports, [late, coin === 0 ? held : tossing]);
      yield* complete(late, proposals, [late, tossing]);

      steer = (toCoin) => complete(held, proposals, [held, toCoin ? tossing : late]);
      groups = coin === 0 ? [tossing, late, held] : [late, tossing, held];
      lastCoin = coin;
      // Spent votes change nothing, but a fair scheduler delivers them.
      yield* inFlight.filter((message) => stepOf(message) < reports);
      // With crashes, a whole period may pass without a delivery.
      if (![...latest.values()].some((vote) => stepOf(vote) > proposals)) yield inFlight[0];
    }
  }

  const script = periods();
  return (pending) => {
    inFlight = pending;
    if (pending.some(isDecision)) return pending[0];
    for (const message of pending) {
      if (stepOf(message) >= stepOf(latest.get(message.from) ?? message)) latest.set(message.from, message);
    }
    const next = script.next().value as Message;
    return pending.includes(next) ? next : pending[0];
  };
};
