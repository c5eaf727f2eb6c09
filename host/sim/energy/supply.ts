import { suggest } from "../../errors.js";
import { BOARDS, type BoardProfile, type Processor, type RadioCurrents } from "../../network/boards.js";
import type { Radio } from "../../network/radio.js";
import type { CustomBoard } from "../scenario/board.js";
import { FieldError } from "../scenario/parse.js";
import type { Scenario } from "../scenario/schema.js";

/** 2,000 mAh. */
const NOMINAL_BATTERY_C = 7200;

export interface Supply {
  board: Processor & RadioCurrents & { name: string };
  batteryJ: number;
}

/** The scenario's board, with the currents that it draws on this radio, and its battery. */
export function resolveSupply({ board: given, battery }: Scenario, radio: Radio): Supply {
  const custom: CustomBoard = typeof given === "string" ? { base: given } : (given ?? {});
  const field = typeof given === "string" ? ["board"] : ["board", "base"];
  const currentsOf = ({ transceivers }: BoardProfile): RadioCurrents | undefined =>
    radio.kind === "paper" ? Object.values(transceivers)[0] : transceivers[radio.transceiver];
  const fitting = BOARDS.filter(currentsOf).map(({ name }) => name);
  const name = custom.base ?? fitting[0];
  const base = BOARDS.find((row) => row.name === name);
  if (!base) {
    const names = BOARDS.map((row) => row.name);
    throw new FieldError(field, `unknown board "${name}". ${suggest(name, names)}`);
  }
  const { transmit: transmitA = currentsOf(base)?.transmitA, listen: listenA = currentsOf(base)?.listenA } = custom;
  if (transmitA === undefined || listenA === undefined) {
    const remedy = `Choose ${fitting.join(" or ")}, or give board.transmit and board.listen`;
    throw new FieldError(field, `${name} has no ${radio.name} radio. ${remedy}`);
  }
  const board = {
    name,
    transmitA,
    listenA,
    voltageV: custom.voltage ?? base.voltageV,
    computeA: custom.compute ?? base.computeA,
    sleepA: custom.sleep ?? base.sleepA,
    clockHz: custom.clock ?? base.clockHz,
    wakeUs: custom.wake ?? base.wakeUs,
    ramBytes: custom.ram ?? base.ramBytes,
  };
  return { board, batteryJ: (battery ?? NOMINAL_BATTERY_C) * board.voltageV };
}
