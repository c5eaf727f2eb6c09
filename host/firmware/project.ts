// Writes a project, or updates one, without touching what the user has written or the key.
import { randomBytes } from "node:crypto";
import { lstatSync } from "node:fs";
import path from "node:path";
import { InputError } from "../errors.js";
import { hexOf } from "../hex.js";
import { KEY_BYTES } from "../runtime/abi.js";
import { withFile } from "../study/files.js";
import { readKey } from "../study/key-file.js";
import type { Firmware } from "./firmware.js";
import { MANIFEST, type Manifest, digestOf, readManifest, readText } from "./manifest.js";
import { SECRETS, assignIds, provisioningFile, provisioningFiles } from "./provisioning.js";
import { type Files, GITIGNORE, componentFiles, starterFiles } from "./sources.js";
import { type Change, changeFolder } from "./transaction.js";

export const KEY_FILE = `${SECRETS}/network.key`;

export interface KeyChoice {
  /** The key for a project that has none on disk. */
  keyFile?: string;
  /** The key may differ from the one that the project's boards have. */
  newKey?: boolean;
}

export interface Outcome {
  created: boolean;
  /** Whether boards that were flashed before need the firmware again. */
  flash: boolean;
  /** `provision` is whether the node is new, or its provisioning has changed. */
  nodes: { id: number; label: string; provision: boolean }[];
}

export function writeProject(folder: string, firmware: Firmware, choice: KeyChoice): Outcome {
  return changeFolder(folder, () => decide(folder, firmware, choice)).outcome;
}

function decide(folder: string, firmware: Firmware, choice: KeyChoice): { changes: Change[]; outcome: Outcome } {
  const has = (file: string): boolean => statusOf(path.join(folder, file)) !== undefined;
  const old = has(MANIFEST) ? readManifest(path.join(folder, MANIFEST)) : undefined;
  const key = chooseKey(path.join(folder, KEY_FILE), choice, old);
  const ids = assignIds(firmware, old?.nodes ?? {});
  const sources = componentFiles(firmware);
  // Its own .gitignore keeps the secrets out of Git whatever becomes of the project's.
  const ours: Files = { [`${SECRETS}/.gitignore`]: "*\n", ...provisioningFiles(firmware, ids, key), ...sources };
  const starters = old ? {} : { ...starterFiles(firmware), ...(has(".gitignore") ? {} : { ".gitignore": GITIGNORE }) };
  const manifest: Manifest = {
    schema: 1,
    keyDigest: digestOf(hexOf(key)),
    nodes: Object.fromEntries(ids.map((id, node) => [id, firmware.topology.labels[node]])),
    files: Object.fromEntries(Object.entries(ours).map(([file, content]) => [file, digestOf(content)])),
  };

  const wanted: Files = { ...ours, ...starters };
  const changes = Object.keys({ ...wanted, ...old?.files })
    .map((file): Change => ({ file, content: wanted[file], secret: file.startsWith(`${SECRETS}/`) }))
    .filter((change) => isNeeded(folder, change, old));
  // The key comes before any file that holds it, and the manifest last, so that a run that is killed can be repeated.
  const keyAt = changes[0]?.file.endsWith(".gitignore") ? 1 : 0;
  if (!has(KEY_FILE)) changes.splice(keyAt, 0, { file: KEY_FILE, content: `${hexOf(key)}\n`, secret: true });
  changes.push({ file: MANIFEST, content: `${JSON.stringify(manifest, null, 2)}\n` });

  const differs = (file: string): boolean => old?.files[file] !== manifest.files[file];
  const nodes = Object.entries(manifest.nodes).map(([id, label]) => ({
    id: +id,
    label,
    provision: differs(provisioningFile(+id)),
  }));
  return { changes, outcome: { created: !old, flash: Object.keys(sources).some(differs), nodes } };
}

const statusOf = (file: string): ReturnType<typeof lstatSync> =>
  withFile(file, () => lstatSync(file, { throwIfNoEntry: false }));

/** Throws if the change would destroy anything that an earlier run did not write. */
function isNeeded(folder: string, { file, content }: Change, old: Manifest | undefined): boolean {
  const target = path.join(folder, file);
  const status = statusOf(target);
  if (!status) return content !== undefined;
  const digest = status.isFile() ? digestOf(readText(target)) : "not a file";
  if (content !== undefined && digest === digestOf(content)) return false;
  if (digest === old?.files[file]) return true;
  const problem = old?.files[file]
    ? "was edited since hushmesh wrote it. Move it away to have it written afresh"
    : "is not hushmesh's to replace. Move it away, or choose another folder";
  throw new InputError(`${target} ${problem}. Nothing was changed`);
}

function chooseKey(file: string, { keyFile, newKey }: KeyChoice, old: Manifest | undefined): Uint8Array {
  const kept = statusOf(file) && readKey(file);
  const given = keyFile === undefined ? undefined : readKey(keyFile);
  const key = given ?? kept ?? randomBytes(KEY_BYTES);
  const isOld = digestOf(hexOf(key)) === old?.keyDigest;
  if (kept && (hexOf(kept) !== hexOf(key) || (newKey && isOld))) {
    throw new InputError(`${file} holds the project's key, which is never overwritten. Move it away to use another`);
  }
  if (old && !isOld && !newKey) {
    const problem = given || kept ? `${keyFile ?? file} is not the key that the boards have` : `${file} is missing`;
    throw new InputError(`${problem}. Give theirs with --key-file, or add --new-key and provision them all again`);
  }
  return key;
}
