import { Config } from "../../core/config";
import { random } from "../../core/random";

/** No radio's frame lasts this long, so a longer `frameUs` is mostly the pause that a legal duty cycle demands. */
const LONGEST_FRAME_US: u32 = 5_000_000;

/** The unit of every timing default: about how long a frame keeps the channel from others. */
export function slotUs(config: Config): u64 {
  return config.frameUs > LONGEST_FRAME_US ? config.frameUs >> 5 : config.frameUs;
}

/** A time from 0 to `spanUs`. */
export function jitter(spanUs: u64): u64 {
  return (((<u64>random().next()) << 32) | random().next()) % (spanUs + 1);
}
