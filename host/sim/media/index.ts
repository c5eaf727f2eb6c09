import type { Medium } from "../observer.js";
import type { World } from "../world.js";
import { PaperMedium } from "./paper.js";
import { SharedMedium } from "./shared.js";

export function mediumFor(world: World): Medium {
  const { radio } = world.plan;
  return radio.kind === "paper" ? new PaperMedium(world, radio) : new SharedMedium(world, radio);
}
