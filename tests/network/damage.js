// Seeded damage to good files.
import { gzipSync } from "node:zlib";
import { K7_HEAD } from "./support.js";

export const TOPOLOGIES = [
  "0 1\n1 2\n2 0\n",
  'Mesh\nsource,target,note\na,b,"x, ""y"""\nb,c,\n',
  "id;x (cm);y;z\n1;0,5;0;1\n2;3,5;4;2\n",
  "# id x y\na\t1.5\t2\nb\t3\t4\n",
  "name,lat,lon\na,60,10\nb,60.0001,10\n",
  "a b 0.9\nb a 50%\nb c 1\nc b 0.5\n",
  `${K7_HEAD}2018-01-11T00:00:00,0,1,11,-70,1.0,100\n2018-01-11T00:00:09,1,0,11,-70,0.5,100\n`,
];

export const SCENARIOS = [
  "name: &n a\nprotocol: mo\ntopology: grid:3x3\ntau: 10ms\noptions: { start: *n }\nlimits:\n  time: 1h\n",
  "topology:\n  nodes: [a, b, 3]\n  links:\n    - [a, b, 50%]\n    - [b, 3]\n  oneWay: [[3, a]]\npart: 1\n",
  '{"topology": {"nodes": 2, "positions": [[0, 0], [3, 4, 1]]}, "range": "9m", "runs": 2}',
  "topology: disk:8:3\ntopologySeed: 4\nradio: esp-now\nloss: 0.1\n",
];

const PIECES = [
  ..."\n\r\t ,;|\"'#%-+.:0129e[]{}&*!?<>\\\0\ufeff\u00a0é",
  ...[
    "NaN",
    "1e999",
    "-0",
    "1,234",
    "null",
    "__proto__",
    "constructor",
    "x",
    "pdr",
    "sep=",
    "---\n",
    "<<: ",
    "!!binary ",
  ],
];

export function damaged(random, samples) {
  let text = random.pick(samples);
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(text.length + 1);
    const other = random.pick(samples);
    const start = random.below(other.length);
    const piece = random.pick(["", random.pick(PIECES), random.pick(PIECES), other.slice(start, start + 30)]);
    text = text.slice(0, at) + piece + text.slice(at + random.pick([0, 0, 1, 1, 4, 20]));
  }
  const bytes = random.chance(0.1) ? gzipSync(text) : Buffer.from(text, random.chance(0.1) ? "utf16le" : "utf8");
  if (random.chance(0.1)) bytes[random.below(bytes.length)] = random.below(256);
  return bytes;
}
