/** The options of rand-gossip and det-gossip, after the round's length. */
export const enum Option {
  Paper = 1,
  Instances,
  Period,
  Degree,
}

/** In rounds, for a rumor submitted with a `tag` of 0. */
export const DEFAULT_DEADLINE: u32 = 64;
