import { type Protocol, isProvisioned } from "../../runtime/protocol.js";
import type { Fault, FaultKind } from "./events.js";

const BREAKS_SYNCHRONY: FaultKind[] = ["join", "partition", "cut", "delay", "refuse", "stall"];
const SPANS: FaultKind[] = ["partition", "refuse", "stall"];

/** Why `protocol` promises nothing under such a fault, to follow its id in a sentence. Nothing if it copes. */
export function objectionTo(
  protocol: Protocol,
  onPaper: boolean,
  { kind, storage, drift, untilUs }: Pick<Fault, "kind" | "storage" | "drift" | "untilUs">,
): string | undefined {
  const { timing, restarts, reliableLinks } = protocol.assumes;
  if (timing === "synchronous" && (BREAKS_SYNCHRONY.includes(kind) || (kind === "clock" && drift !== 0))) {
    return "assumes that nodes start together, keep the same time, and get each frame within its round";
  }
  if (kind === "reboot" && restarts === "never") return "assumes that a crashed node stays down";
  if (kind === "reboot" && restarts === "with storage" && (storage === "none" || storage === "torn")) {
    return "assumes that a node restarts with the state that it persisted";
  }
  if (kind === "twin" && (isProvisioned(protocol) || protocol.family === "agreement")) {
    return "assumes that each node has its own id";
  }
  if (reliableLinks && onPaper && (kind === "duplicate" || kind === "refuse")) {
    return "assumes that links neither lose nor repeat frames. On a real radio the reliable link sees to that";
  }
  if (untilUs === Infinity && (SPANS.includes(kind) || (kind === "cut" && reliableLinks))) {
    return 'assumes that this ends: give it a "for", or set faults.until';
  }
  return undefined;
}
