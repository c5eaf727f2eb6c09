import { distance } from "fastest-levenshtein";

/** The user's file, flag or scenario is wrong. The message names what and where; the command exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** `Did you mean "x"?` when one of `choices` is close to `word`, and otherwise the list of them. */
export function suggest(word: string, choices: readonly string[]): string {
  const gap = (choice: string): number => distance(word.slice(0, 64).toLowerCase(), choice.toLowerCase());
  const [nearest] = [...choices].sort((a, b) => gap(a) - gap(b));
  if (nearest === undefined) return "There are none to choose from.";
  const isClose = gap(nearest) <= Math.max(1, Math.ceil(word.length / 3)) && gap(nearest) < nearest.length;
  return isClose ? `Did you mean "${nearest}"?` : `Choose from: ${choices.join(", ")}.`;
}
