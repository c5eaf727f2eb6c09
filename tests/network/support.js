import path from "node:path";
import { parseScenario } from "../../dist/host/sim/scenario/parse.js";
import { loadTopology } from "../../dist/host/study/load-topology.js";
import { scratch } from "../support/run.js";

export const load = (topology, fields = {}) => loadTopology(parseScenario({ topology, ...fields }));

export const fileOf = (t, content, name = "net.txt") => path.join(scratch(t, { [name]: content }), name);

/** Every direction of every link, by label: "a>b", or "a>b 0.5". */
export const arcsOf = ({ labels, links }) =>
  links.flatMap((out, from) =>
    out.map(({ to, delivery }) => `${labels[from]}>${labels[to]}${delivery === 1 ? "" : ` ${delivery}`}`),
  );

export const K7_HEAD = '{"node_count": 3, "channels": [11, 12]}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n';
