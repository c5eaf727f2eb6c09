// A project as `hushmesh firmware` writes it, built for this machine against the fake ESP-IDF.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { hushmesh, scratch } from "../../support/run.js";
import { BOARDS, program } from "../support/programs.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const COMPONENT = "components/hushmesh";
const ESP_HEADER = /#include <((?:esp_|nvs|freertos\/).*?)>/g;
const FLAGS = "-std=gnu17 -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";

/** Settings as menuconfig would leave them: the component's defaults, the project's, and the chip's. */
function sdkconfig(read) {
  const defaults = [...read(`${COMPONENT}/Kconfig`).matchAll(/config (\w+).*?default (\d+)/gs)];
  const given = [...read("sdkconfig.defaults").matchAll(/^CONFIG_(\w+)=(\d+|y)$/gm)];
  return [...defaults, ...given, ["", "XTAL_FREQ", "40"], ["", "ESP_DEFAULT_CPU_FREQ_MHZ", "160"]]
    .map(([, name, value]) => `#define CONFIG_${name} ${value === "y" ? 1 : value}\n`)
    .join("");
}

/** `idf` is a version such as 50500, for 5.5.0. */
export function buildProject(t, scenario, idf) {
  const folder = scratch(t, { "mesh.json": JSON.stringify({ radio: "esp-now", ...scenario }) });
  const { status, stderr } = hushmesh(["firmware", "mesh.json", "--out", "."], { cwd: folder });
  assert.equal(status, 0, stderr);
  const read = (file) => readFileSync(path.join(folder, file), "utf8");
  const listed = read(`${COMPONENT}/sources.cmake`).match(/\S+\.c/g);
  // The library has wasm3 itself, which is slow to compile.
  const sources = [
    "main/main.c",
    ...listed.filter((file) => !file.endsWith("/sources.c")).map((file) => `${COMPONENT}/${file}`),
  ];

  mkdirSync(path.join(folder, "idf/freertos"), { recursive: true });
  writeFileSync(path.join(folder, "idf/sdkconfig.h"), sdkconfig(read));
  for (const [, header] of sources
    .flatMap((file) => [...read(file).matchAll(ESP_HEADER)])
    .concat([["", "esp_err.h"]])) {
    writeFileSync(path.join(folder, "idf", header), '#include "fake_idf.h"\n');
  }
  const library = program("sanitized", scenario.runtime ?? "wamr", "libhushmesh.a");
  const theirs = ["mbedtls/include", "wamr/core/iwasm/include", "wasm3/source"];
  const flags = [
    ...FLAGS.split(" "),
    ...[
      `-DFAKE_IDF_VERSION=${idf}`,
      '-DMBEDTLS_CONFIG_FILE="sha256_only.h"',
      "-Wl,--wrap=pthread_create,--gc-sections",
    ],
    ...["idf", HERE, `${COMPONENT}/include`, `${COMPONENT}/sdk/include`, `${BOARDS}/sdk/mbedtls`].map(
      (at) => `-I${at}`,
    ),
    ...theirs.map((at) => `-isystem${BOARDS}/build/sources/${at}`),
  ];
  const fake = readdirSync(HERE).flatMap((file) => (file.endsWith(".c") ? [path.join(HERE, file)] : []));
  execFileSync("clang", [...flags, ...sources, ...fake, library, "-lm", "-o", "firmware"], {
    cwd: folder,
    stdio: ["ignore", 2, 2],
  });

  const key = Buffer.from(read("secrets/network.key").trim(), "hex");
  return { scenario, key, firmware: path.join(folder, "firmware"), provisioning: read("secrets/node-0.csv") };
}

/** A folder that stands for the flash of board 0, after `idf.py provision 0`. */
export function provisionedFlash(t, { provisioning }) {
  const entries = [...provisioning.matchAll(/^(\w+),data,(\w+),(\w+)$/gm)].map(([, name, encoding, text]) => {
    const number = () => Buffer.from(Uint32Array.of(Number(text)).buffer, 0, encoding.slice(1) / 8);
    return [`hm_node/${name}`, encoding === "hex2bin" ? Buffer.from(text, "hex") : number()];
  });
  return scratch(t, { ...Object.fromEntries(entries), "hm_state/.blank": "" });
}
