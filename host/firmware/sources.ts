// The project's sources, by path. None holds a key, a label or any other text of the user's.
import { readFileSync, readdirSync } from "node:fs";
import { hexOf } from "../hex.js";
import { ENVELOPE_BYTES, TAG_BYTES } from "../runtime/abi.js";
import { ignoresFaultBound, isProvisioned } from "../runtime/protocol.js";
import type { Firmware } from "./firmware.js";

export type Files = Record<string, string>;

const PACKAGE = new URL("../../../", import.meta.url);
const COMPONENT = "components/hushmesh";
const BYTES_A_LINE = 20;
/** WAMR's component and the example need 5.1. ESP-IDF 6 has mbedTLS 4, which no longer offers mbedtls/sha256.h. */
const IDF = 'idf: ">=5.1,<6.0"';
const WAMR = 'espressif/wasm-micro-runtime: "~2.4.0"';

export const GITIGNORE = "build/\nmanaged_components/\nsdkconfig\nsdkconfig.old\n__pycache__/\nsecrets/\n";

const read = (file: string): string => readFileSync(new URL(file, PACKAGE), "utf8");

function copyFolder(from: string, to: string): Files {
  const files: Files = {};
  for (const entry of readdirSync(new URL(from, PACKAGE), { withFileTypes: true })) {
    const [source, target] = [`${from}/${entry.name}`, `${to}${entry.name}`];
    Object.assign(files, entry.isDirectory() ? copyFolder(source, `${target}/`) : { [target]: read(source) });
  }
  return files;
}

/** Written once, and the user's from then on. */
export function starterFiles({ target }: Firmware): Files {
  const files = copyFolder("boards/esp-idf/example", "");
  return { ...files, "sdkconfig.defaults": `CONFIG_IDF_TARGET="${target}"\n${files["sdkconfig.defaults"]}` };
}

/** Written again at every update. */
export function componentFiles(firmware: Firmware): Files {
  const { runtime } = firmware.scenario;
  const files: Files = {
    ...copyFolder("boards/esp-idf/component", ""),
    ...copyFolder("boards/sdk/include", "sdk/include/"),
    ...copyFolder("boards/sdk/core", "sdk/core/"),
    // Espressif's component brings WAMR's platform layer.
    ...(runtime === "wamr"
      ? { "sdk/wamr/adapter.c": read("boards/sdk/wamr/adapter.c") }
      : copyFolder("boards/sdk/wasm3", "sdk/wasm3/")),
    LICENSE: read("LICENSE"),
    "scenario.c": scenarioSource(firmware),
    "idf_component.yml": `dependencies:\n  ${IDF}\n${runtime === "wamr" ? `  ${WAMR}\n` : ""}`,
  };
  // A list, since CMake would not notice that a pattern matches other files after an update.
  const sources = Object.keys(files).filter((file) => file.endsWith(".c"));
  files["sources.cmake"] =
    `set(hushmesh_runtime ${runtime})\nset(hushmesh_sources\n  ${sources.sort().join("\n  ")})\n`;
  const placed = Object.entries(files).map(([file, content]) => [`${COMPONENT}/${file}`, content]);
  return { "idf_ext.py": read("boards/esp-idf/idf_ext.py"), ...(Object.fromEntries(placed) as Files) };
}

function arrayLines(bytes: Uint8Array): string {
  const lines = hexOf(bytes).match(new RegExp(`(..){1,${BYTES_A_LINE}}`, "g")) as string[];
  return lines.map((line) => `    ${line.replace(/../g, "0x$&,")}`).join("\n");
}

function scenarioSource({ scenario, protocol, configs: [config], moduleBytes, arenaBytes }: Firmware): string {
  const { reportEvery = 0, spread = 0 } = scenario.workload ?? {};
  const slots = isProvisioned(protocol) && scenario.neighbours === undefined ? 0 : config.slots;
  const faultBound = ignoresFaultBound(protocol) ? 0 : config.faultBound;
  return `/* Written by \`hushmesh firmware\`: change the scenario and run it again. */
#include "hushmesh_esp.h"

/* ${protocol.id} */
static const uint8_t MODULE[] = {
${arrayLines(moduleBytes)}
};

const hm_esp_scenario hm_scenario = {
    .module = MODULE,
    .module_bytes = sizeof MODULE,
    .arena_bytes = ${arenaBytes},
    .config = {.capacity = ${config.capacity},
               .slots = ${slots}, /* 0: as many as the node has neighbours. */
               .value_bytes = ${config.valueBytes},
               .fault_bound = ${faultBound},
               .packet_bytes = ${config.mtu + ENVELOPE_BYTES + TAG_BYTES},
               .frame_us = ${config.frameUs},
               .options = {${config.options.join(", ")}}},
    .binary = ${protocol.binary === true},
    .report_us = ${BigInt(Math.round(reportEvery))},
    .spread_us = ${BigInt(Math.round(spread))},
};
`;
}
