import type { Protocol } from "../protocol.js";

const linkOptions: Protocol["options"] = {
  linkTries: { slot: 10, kind: "count", help: "Unanswered tries before the link gives up, at most 255. Default: 24" },
  linkFrames: { slot: 11, kind: "count", help: "Full frames that the link's outbox holds. Default: 4" },
};

/** A protocol that runs behind the reliable link on real radios takes the link's options too. */
export const withLinkOptions = (protocol: Protocol): Protocol =>
  protocol.assumes.reliableLinks ? { ...protocol, options: { ...protocol.options, ...linkOptions } } : protocol;
