import { z } from "zod";
import { InputError, suggest } from "../../errors.js";
import { type Scenario, scenarioSchema } from "./schema.js";

export type FieldPath = readonly PropertyKey[];

/** An InputError about one field, so that a caller who knows where the field came from can name the line or the flag. */
export class FieldError extends InputError {
  constructor(
    readonly path: FieldPath,
    readonly problem: string,
  ) {
    super(path.length > 0 ? `${path.join(".")}: ${problem}` : problem);
  }
}

/** Blames `path` for any InputError that `action` throws. */
export function inField<T>(path: FieldPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof FieldError) ? new FieldError(path, error.message) : error;
  }
}

export function parseScenario(input: unknown): Scenario {
  const parsed = scenarioSchema.safeParse(input, { error: describeIssue });
  if (parsed.success) return parsed.data;
  throw explain(parsed.error.issues, []);
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys" && issue.inst instanceof z.ZodObject) {
    const known = Object.keys(issue.inst.shape).filter((key) => !key.startsWith("$"));
    return `unknown key. ${suggest(issue.keys[0], known)}`;
  }
  const isTypeIssue = issue.code === "invalid_type" || issue.code === "invalid_union";
  return isTypeIssue && issue.input === undefined ? "is required" : undefined;
}

function explain(issues: readonly z.core.$ZodIssue[], parent: FieldPath): FieldError {
  // A misspelt key also makes a required one go missing. The misspelling is the cause.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") return new FieldError([...path, issue.keys[0]], issue.message);
  if (issue.code === "invalid_union") {
    const meant = issue.errors.find(([first]) => first.code !== "invalid_type" || first.path.length > 0);
    if (meant && issue.message === "Invalid input") return explain(meant, path);
  }
  return new FieldError(
    path,
    issue.message.replace(/^Invalid input: /, "").replace(/^[A-Z]/, (c) => c.toLowerCase()),
  );
}
