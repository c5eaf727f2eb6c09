import { InputError, suggest } from "../errors.js";
import type { Protocol } from "./protocol.js";
import { agreement } from "./protocols/agreement.js";
import { core } from "./protocols/core.js";
import { epidemic } from "./protocols/epidemic.js";
import { withLinkOptions } from "./protocols/link.js";
import { lockstep } from "./protocols/lockstep.js";
import { mesh } from "./protocols/mesh.js";

/** Every protocol. The build makes a module for each row. */
export const PROTOCOLS: readonly Protocol[] = [...mesh, ...core, ...agreement, ...epidemic, ...lockstep].map(
  withLinkOptions,
);

export function findProtocol(id: string): Protocol {
  const protocol = PROTOCOLS.find((row) => row.id === id);
  if (protocol) return protocol;
  const ids = PROTOCOLS.map((row) => row.id);
  throw new InputError(`unknown protocol "${id}". ${suggest(id, ids)}`);
}
