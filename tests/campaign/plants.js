// Bugs of the kinds that meshes have in the field. Each is one edit to one source, made on its way to the compiler.
const edit = (file, replace, by) => ({ file: `assembly/${file}.ts`, replace, by });
const linked = (id) => ({ id, linked: true });

export const PLANTS = {
  "be tells nobody of what it relays": {
    id: "be",
    ...edit("gossip/be", "if (values.count != before) this.targets.fill(this.neighbours.count);", ""),
  },
  "mo moves its cursor past what did not fit the frame": {
    id: "mo",
    ...edit("gossip/mo", "if (frame.rumors == this.room) break;", "if (frame.rumors == this.room) continue;"),
  },
  "mo does not rewind its cursor when the link drops frames": {
    ...linked("mo"),
    ...edit("gossip/mo", "this.by[k] = 0;", ""),
  },
  "hush compares versions as if they never wrapped": {
    id: "hush",
    ...edit(
      "gossip/latest/replica",
      "version - holding.version",
      "i32(version > holding.version) - i32(version < holding.version)",
    ),
  },
  "hush is ignored after it reboots without its counter": {
    id: "hush",
    ...edit("gossip/latest/replica", "if (this.bidsLeft == 0) return false;", "if (this.bidsLeft >= 0) return false;"),
  },
  "hush does not save its counter": {
    id: "hush",
    ...edit("gossip/latest/replica", "this.status |= PERSIST;", "this.status |= OK;"),
  },
  "hush takes a late frame for news": {
    id: "hush",
    ...edit("gossip/latest/replica", "if (lead <= 0)", "if (lead == 0 || lead < -1)"),
  },
  "hush never gives up on a dead neighbour": {
    id: "hush",
    ...edit("gossip/hush/hush", "pacer.spend();", ""),
  },
  "hush does not greet": {
    id: "hush",
    ...edit("gossip/hush/hush", "this.greetingsLeft = GREETINGS + SPARE_GREETINGS;", ""),
  },
  "the link compares sequence numbers as if they never wrapped": {
    ...linked("mo"),
    ...edit(
      "link/peer",
      "if (!this.isKnown || reaches(sequence, this.latest + 1)) return true;",
      "if (this.isKnown) return sequence > this.latest;\nif (!this.isKnown) return true;",
    ),
  },
  "the link keeps its retry times in 32 bits": {
    ...linked("be"),
    ...edit(
      "link/link",
      "peer.dueUs = nowUs + this.timeoutUs(peer, jitter);",
      "peer.dueUs = <u32>(nowUs + this.timeoutUs(peer, jitter));",
    ),
  },
  "the link takes a late acknowledgement for a new one": {
    ...linked("be"),
    ...edit(
      "link/link",
      "const next = this.release(slot, sequence);",
      "const next = this.release(slot, sequence + 1);",
    ),
  },
  "ben-or commits on one vote too few": {
    id: "ben-or",
    ...edit("agreement/detectors", "1, f + 1)", "1, f)"),
  },
  "raft votes for a candidate whose entry is older": {
    id: "raft",
    ...edit("agreement/raft", " && frame.entryTerm >= this.entryTerm", ""),
  },
  "raft votes again after it has lost its state": {
    ...linked("raft"),
    ...edit("agreement/raft", "if (config.restarted) this.announce(Role.Learner);", ""),
  },
  "vote votes again after it has lost its state": {
    id: "vote",
    ...edit("agreement/vote/vote", "if (!config.restarted) return;", "if (config.id < config.capacity) return;"),
  },
  "vote passes over a locked ballot": {
    id: "vote",
    ...edit("agreement/vote/ballot-box", "if (ballot.isLocked != other.isLocked) return ballot.isLocked;", ""),
  },
  "vote decides without a lock": {
    id: "vote",
    ...edit(
      "agreement/vote/ballot-box",
      "if (like == Likeness.Locked) return ballot.isLocked;",
      "if (like == Likeness.Locked) return true;",
    ),
  },
};
