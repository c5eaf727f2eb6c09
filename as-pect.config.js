export default {
  // One entry that imports the rest, because each entry costs a compilation.
  entries: ["tests/assembly/all.spec.ts"],
  include: [],
  disclude: [/node_modules/],
  instantiate: (memory, createImports, instantiate, binary) => instantiate(binary, createImports({ env: { memory } })),
  outputBinary: false,
};
