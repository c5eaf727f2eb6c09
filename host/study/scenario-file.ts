import path from "node:path";
import { type Document, isMap, isNode, isScalar } from "yaml";
import { InputError } from "../errors.js";
import { decodeText } from "../network/text.js";
import { FieldError, type FieldPath, parseScenario } from "../sim/scenario/parse.js";
import type { ScenarioInput } from "../sim/scenario/schema.js";
import { readBounded } from "./files.js";
import { isTopologyFile } from "./load-topology.js";
import { readYaml } from "./yaml.js";

const MAX_BYTES = 2 ** 20;

/** A scenario file's fields, not yet checked, since flags may still add to them. */
export interface ScenarioFile {
  fields: Record<string, unknown>;
  /** `file:line` of a field, if the file has it. */
  locate(field: FieldPath): string | undefined;
}

/** Reads YAML or JSON. A topology file named in it is taken relative to it. */
export function readScenarioFile(file: string): ScenarioFile {
  const { document, value, place } = readYaml(decodeText(readBounded(file, MAX_BYTES), file), file);
  if (!isMap(document.contents)) throw new InputError(`${file}: expected a scenario, with keys such as "topology:"`);

  const fields = value as Record<string, unknown>;
  if (isTopologyFile(fields.topology) && !path.isAbsolute(fields.topology)) {
    fields.topology = path.join(path.dirname(file), fields.topology);
  }
  return {
    fields,
    locate(field) {
      const offset = offsetOf(document, field);
      return offset === undefined ? undefined : place(offset);
    },
  };
}

/** Reads and checks a scenario file. */
export function loadScenario(file: string): ScenarioInput {
  const { fields, locate } = readScenarioFile(file);
  try {
    parseScenario(fields);
  } catch (error) {
    throw error instanceof FieldError ? new InputError(`${locate(error.path) ?? file}: ${error.message}`) : error;
  }
  return fields as ScenarioInput;
}

/** Where a field's key stands, or failing that its nearest parent's. */
function offsetOf(document: Document, field: FieldPath): number | undefined {
  if (field.length === 0) return undefined;
  const parent = document.getIn(field.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === field.at(-1))?.key
    : document.getIn(field, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, field.slice(0, -1));
}
