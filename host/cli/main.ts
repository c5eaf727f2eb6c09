#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../errors.js";
import { ModuleError } from "../runtime/abi.js";
import { VERSION } from "../version.js";
import { addBudget } from "./commands/budget.js";
import { addCheck } from "./commands/check.js";
import { addCompare } from "./commands/compare.js";
import { addFirmware } from "./commands/firmware.js";
import { addNode } from "./commands/node.js";
import { addProtocols } from "./commands/protocols.js";
import { addReproduce } from "./commands/reproduce.js";
import { addSimulate } from "./commands/simulate.js";
import { addSweep } from "./commands/sweep.js";
import { EXIT, printable } from "./output.js";

const program = new Command("hushmesh")
  .description("Fault-tolerant gossip and agreement for sensor meshes")
  .version(VERSION)
  .exitOverride();

addSimulate(program);
addCompare(program);
addBudget(program);
addSweep(program);
addCheck(program);
addReproduce(program);
addFirmware(program);
addNode(program);
addProtocols(program);

// `hushmesh ... | head` is not a failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.badInput;
  } else if (error instanceof InputError || error instanceof ModuleError) {
    process.stderr.write(`hushmesh: ${printable(error.message)}\n`);
    process.exitCode = EXIT.badInput;
  } else {
    throw error;
  }
}
