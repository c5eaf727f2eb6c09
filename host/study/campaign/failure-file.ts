import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Document, isCollection, visit } from "yaml";
import { withFile } from "../files.js";
import { isTopologyFile } from "../load-topology.js";
import type { Failure } from "./shrink.js";

/** Writes a failure's scenario into `folder` under a name that no file has yet, and returns its path. */
export function saveFailure(failure: Failure, folder: string): string {
  const text = failureYaml(failure, folder);
  const stem = `${failure.scenario.protocol}-${failure.violation.property.replaceAll(" ", "-")}`;
  withFile(folder, () => mkdirSync(folder, { recursive: true }));
  for (let copy = 1; ; copy++) {
    const file = path.join(folder, `${stem}${copy > 1 ? `-${copy}` : ""}.yaml`);
    if (withFile(file, () => create(file, text))) return file;
  }
}

function create(file: string, text: string): boolean {
  try {
    writeFileSync(file, text, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

/** The scenario as a file in `folder` would hold it, with the violation as a comment. */
export function failureYaml({ scenario, violation }: Failure, folder: string): string {
  const { topology } = scenario;
  const isRelative = isTopologyFile(topology) && !path.isAbsolute(topology);
  const document = new Document(
    { schema: 1, ...scenario, topology: isRelative ? `./${path.relative(folder, topology)}` : topology },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = ` ${violation.property}: ${violation.detail.replace(/\p{Cc}/gu, " ")}`;
  // One line for each event and each list of links.
  visit(document, (key, node, ancestors) => {
    if (!isCollection(node) || ancestors.length < 5) return;
    node.flow = !(key === "value" && node === document.getIn(["faults", "events"], true));
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}
