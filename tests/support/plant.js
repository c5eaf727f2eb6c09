import assert from "node:assert/strict";
import compileModule from "../../scripts/compile-module.js";

/** The bytes of module `id` with one piece of one source file replaced: a deliberately broken protocol. */
export async function plant({ id, linked = false, file, replace, by }) {
  let found = 0;
  const edit = (name, text) => {
    if (name !== file) return text;
    found = text.split(replace).length - 1;
    assert.equal(found, 1, `${file} must hold the text to replace exactly once`);
    return text.replace(replace, () => by);
  };
  const bytes = await compileModule({ id, linked, edit, quick: true });
  assert.equal(found, 1, `${id} does not use ${file}`);
  return new Uint8Array(bytes);
}
