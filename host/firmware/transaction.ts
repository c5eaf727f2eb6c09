import { existsSync, mkdirSync, renameSync, rmSync, rmdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../errors.js";
import { withFile } from "../study/files.js";

const DRAFTS = ".hushmesh-drafts";

export interface Change {
  /** Within the folder. */
  file: string;
  /** Without it, the file is removed. */
  content?: string;
  /** Only its owner may read it, or a folder that is made for it. */
  secret?: boolean;
}

/** Makes all the changes that `decide` returns, in order, or none. No other call can change `folder` meanwhile. */
export function changeFolder<T extends { changes: Change[] }>(folder: string, decide: () => T): T {
  const drafts = path.join(folder, DRAFTS);
  const undos: (() => void)[] = [];
  const makeFolder = (wanted: string, mode?: number): void => {
    if (existsSync(wanted)) return;
    makeFolder(path.dirname(wanted));
    mkdirSync(wanted, { mode });
    undos.push(() => rmdirSync(wanted));
  };
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    undos.push(() => renameSync(to, from));
  };
  const removeDrafts = (): void => rmSync(drafts, { recursive: true });

  try {
    if (existsSync(drafts)) throw new InputError(`${drafts}: another run is writing here. If none is, remove it`);
    withFile(folder, () => {
      makeFolder(folder);
      mkdirSync(drafts, { mode: 0o700 });
      undos.push(removeDrafts);
      // A run that is killed leaves drafts that hold the key.
      writeFileSync(path.join(drafts, ".gitignore"), "*\n");
    });
    const decision = decide();
    const each = (action: (change: Change, draft: string, target: string) => void): void =>
      decision.changes.forEach((change, index) => {
        const target = path.join(folder, change.file);
        withFile(target, () => action(change, path.join(drafts, String(index)), target));
      });
    each(({ content, secret }, draft) => {
      if (content !== undefined) writeFileSync(draft, content, { mode: secret ? 0o600 : 0o666 });
    });
    each(({ content, secret }, draft, target) => {
      if (existsSync(target)) move(target, `${draft}.old`);
      if (content === undefined) return;
      makeFolder(path.dirname(target), secret ? 0o700 : undefined);
      move(draft, target);
    });
    undos.length = 0;
    removeDrafts();
    return decision;
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
}
