import { stringify } from "csv-stringify/sync";
import { InputError } from "../../errors.js";
import { readBounded } from "../files.js";
import { type Experiment, FIGURES, experimentSchema, pointAt, settingsOf } from "./experiment.js";

const MAX_BYTES = 2 ** 24;

/** One row for each figure of each point. */
export function toCsv({ schema, points, scenario }: Experiment): string {
  const rows = points.flatMap(({ figures, ...point }) =>
    FIGURES.map((figure) => ({ schema, ...point, runs: scenario.runs, figure, ...figures[figure] })),
  );
  return stringify(rows, { header: true });
}

/** Reads the data that an earlier `reproduce` wrote. */
export function readExperiment(file: string): Experiment {
  const refuse = (reason: string): never => {
    throw new InputError(`${file}: not the data of \`hushmesh reproduce\`: ${reason}`);
  };
  const text = readBounded(file, MAX_BYTES).toString();
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    return refuse("it is not JSON");
  }
  const { data, error } = experimentSchema.safeParse(document);
  if (error) return refuse(`${error.issues[0].path.join(".") || "its object"} is missing or wrong`);
  return settingsOf(data.crashes).every((setting) => pointAt(data, setting)) ? data : refuse("it lacks some points");
}
