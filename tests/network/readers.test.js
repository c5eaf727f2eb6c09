import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { loadScenario } from "../../dist/host/study/scenario-file.js";
import { K7_HEAD, arcsOf, fileOf, load } from "./support.js";

const utf16 = (text) => Buffer.from(text, "utf16le");

test("positions are read alike however they were saved", (t) => {
  const plain = "1 0.5 0\n2 3.5 4\n3 -2.5 4\n";
  for (const content of [
    plain,
    "id,x,y\r\n1,0.5,0\r\n2,3.5,4\r\n3,-2.5,4",
    "1\t0.5\t0\r2\t\t3.5\t4\r3 -2.5\t4\r",
    "\ufeffsep=;\nKnoten;X;Y\n1;0,5;0\n;;\n2;3,5;4\n3;−2,5;4\n",
    "1 0,5 0\n2 3,5 4\n3 -2,5 4\n",
    '"","id","x","y"\n"1",1,"0,5",0\n"2",2,"3,5",4\n"3",3,"-2,5",4\n',
    "Lab survey, 2004\n\n# metres\n1 0.5 0 # door\n// moved\n  2   3.5  4\n3 -2.5 4\n",
    "Survey,,\nmote nr,east-west,north-south\n1,0.5,0\n2,3.5,4\n3,-2.5,4\n",
    'y,battery,Node ID,x,note\n4,3.1,3,-2.5,"a, b\nc"\n0,2.9,1,0.5,3.5" pipe\n4,3,2,3.5,\n',
    "# id x (cm) y (cm)\n1 50 0\n2 350 400\n3 -250 400\n",
    "id,x,y\n,mm,m\n1,500,0\n2,3500,4\n3,-2500,4\n",
    ",1,0.5,0,\n,2,3.5,4,\n,3,-2.5,4,\n",
    "1.0e+00 5.0e-01 0\n2.0e+00 3.5e+00 4\n3.0e+00 -2.5e+00 4\n",
    utf16(`\ufeff${plain}`),
    utf16(`\ufeff${plain}`).swap16(),
    utf16(plain),
    Buffer.from(`# Büro\n${plain}`, "latin1"),
    gzipSync(plain),
  ]) {
    const topology = load(fileOf(t, content), { range: 5 });
    assert.deepEqual(topology.positions.flat(), [0.5, 0, 0, 3.5, 4, 0, -2.5, 4, 0], String(content));
    assert.deepEqual(arcsOf(topology), ["1>2", "1>3", "2>1", "3>1"]);
  }
});

test("height counts towards range, and degrees become metres", (t) => {
  assert.throws(() => load(fileOf(t, "a 0 0 0\nb 3 0 4\n"), { range: 4 }), /A range of 5 m would join them/);
  const { positions } = load(fileOf(t, "name,lat,lon\na,60,10\nb,60.001,10.002\n"), { range: 200 });
  assert.deepEqual(positions[1].map(Math.round), [111, 111, 0]);
});

test("edge lists are read alike however they were saved", (t) => {
  for (const content of [
    "0 1\n1 2\n",
    "2,1\n1,2\n1,0\n0,1\n2,2\n",
    "My mesh\nleft;right\n0;1\n1;2\n",
    "node1 node2\n0 1\n1 2\n",
    "0 1 {}\n1 2 {}\n",
    "rssi,target,source\n-70,1,0\nrssi,target,source\n-81,2,1\n",
    "source,target,weight\n0,1,12\n1,2,7\n",
    "0.0,1\n1.0,2\n",
  ]) {
    assert.deepEqual(arcsOf(load(fileOf(t, content))), ["0>1", "1>0", "1>2", "2>1"], content);
  }
});

test("any text is a label, and ids follow the labels' natural order", (t) => {
  const labelsOf = (content) => load(fileOf(t, content)).labels;
  const ring = Array.from({ length: 12 }, (_, node) => `${(5 * node) % 12} ${(5 * node + 5) % 12}`).join("\n");
  assert.deepEqual(labelsOf(ring), Object.keys(Array(12).fill()));
  assert.deepEqual(labelsOf("node1 node2\nnode2 node10\n"), ["node1", "node2", "node10"]);
  assert.deepEqual(labelsOf('Room #2,"Hall, east"\n__proto__,Room #2\n'), ["Hall, east", "Room #2", "__proto__"]);
  assert.deepEqual(labelsOf("gw 1\ngw 2\n2 3\n"), ["1", "2", "3", "gw"]);
});

test("measured links keep their direction, and only two-way links make neighbours", (t) => {
  for (const content of [
    "a b 0.9\nb a 0.5\nb c 1\nc b 0.25\nc a 0.1\na c 0\n",
    "PDR %;from;to\n90;a;b\n50;b;a\n100;b;c\n25;c;b\n10;c;a\n",
  ]) {
    const topology = load(fileOf(t, content));
    assert.deepEqual(arcsOf(topology), ["a>b 0.9", "b>a 0.5", "b>c", "c>a 0.1", "c>b 0.25"]);
    assert.deepEqual(topology.neighbours, [[1], [0, 2], [1]]);
  }
  assert.deepEqual(arcsOf(load(fileOf(t, "a b 0.9\n"), { format: "two-way-links" })), ["a>b 0.9", "b>a 0.9"]);
});

test("a k7 link with no row in a burst delivered nothing in it", (t) => {
  const rows = [
    // Node 0's first burst spans two seconds. Nobody heard node 2's second.
    ["00:00:00", 0, 1, 11, 1],
    ["00:00:01", 0, 2, 11, 0.5],
    ["00:00:10", 1, 0, 11, 1],
    ["00:00:20", 2, 0, 11, 0.8],
    ["00:10:00", 0, 1, 12, 0.2],
    ["00:10:10", 1, 0, 12, 0.4],
    ["02:00:00", 0, 1, 11, 0.6],
    ["02:00:10", 1, 2, 11, 1],
  ];
  const trace =
    K7_HEAD +
    rows
      .map(([time, from, to, channel, pdr]) => `2018-01-11T${time}.0,${from},${to},${channel},-70,${pdr},100\n`)
      .join("");
  const file = fileOf(t, gzipSync(trace));
  assert.deepEqual(arcsOf(load(file, { channel: 11 })), ["0>1 0.8", "0>2 0.25", "1>0 0.5", "1>2 0.5", "2>0 0.4"]);
  assert.deepEqual(arcsOf(load(fileOf(t, trace))), ["0>1 0.5", "0>2 0.125", "1>0 0.45", "1>2 0.25", "2>0 0.2"]);
  assert.throws(() => load(file, { channel: 12 }), /part 2: 1 node \(2\)/);
  assert.throws(() => load(file, { channel: 26 }), /no channel 26. Choose from: 11, 12/);
});

test("what is ambiguous or wrong is refused with its line, its cause and the fix", (t) => {
  for (const [content, fields, message] of [
    ["0 1 5\n1 2 7\n", {}, /net.txt:1: three columns may be .*--range.*--format edges.*--format links/],
    ["source,target,weight\n0,1,0.5\n", {}, /:1: column 3 \("weight"\) may or may not be a delivery ratio/],
    ["0 1 0.5\n1 2 0.5\n", {}, /no link is listed in both directions.*--format two-way-links/],
    ["0 1 0.5\n1 0 1\n0 1 0.6\n", {}, /:3: this link has another delivery ratio on line 1/],
    ["src,dst,pdr\n0,1,90\n", {}, /:2: expected a delivery ratio from 0 to 1.*write 90%/],
    ["src,dst,pdr\n0,1,0,9\n", {}, /:2: this may be a decimal comma/],
    ["0 1 1\n1 0 1\n1 1 0\n", {}, /looks like a matrix/],
    ["Floor 9\n1 2\n2 3\n3 9\n", {}, /:1: "Floor" is the only label that is not a number/],
    ["hall roof\nlab hall\nROOF lab\n", {}, /:3: "ROOF" and "roof" may be one node.*--format edges/],
    ["0,1\n#N/A,2\n", {}, /:2: "#N\/A" marks a missing value/],
    ["0 1\n2\n", {}, /:2: expected a node's label in column 2/],
    ['0,1\n"2,3\n', {}, /:2: a quote is never closed/],
    ["1 0.5 0\n2 3.5 4\n", {}, /range: is required.* 5 m/],
    ["0.5 1 2\n1.5 2 3\n", { range: 9 }, /"0.5" may be a label or a coordinate/],
    ["id,x,y\n1,0,5,3\n", { range: 9 }, /:2: more numbers than line 1 has columns/],
    ['id,x,y\na,"1,250",0.5\n', { range: 9 }, /:2: "1,250" may be 1.250 or 1250/],
    ["a;1.250;0,5\n", { range: 9 }, /:1: "1.250" may be 1.250 or 1250/],
    ["a 0 0\nb 1 1\na 2 2\n", { range: 9 }, /:3: this node already has another position, on line 1/],
    ["a 0 0\nb 1 1\nTotal 1 1\n", { range: 9 }, /:3: this looks like a row of totals/],
    ["a 0 0\nb NaN 1\n", { range: 9 }, /:2: expected a coordinate in column 2, not "NaN"/],
    [Buffer.from("Küche Bad\n", "latin1"), {}, /:1: .*Save the file as UTF-8/],
    ["PK\x03\x04", {}, /Save the sheet as CSV/],
    [gzipSync("0 1\n").subarray(0, 14), {}, /a damaged gzip file/],
    ["# nothing\n", {}, /holds no links and no positions/],
    ["0 1\n", { channel: 11 }, /only a k7 trace has channels/],
  ]) {
    assert.throws(() => load(fileOf(t, content), fields), { name: "InputError", message });
  }
  assert.equal(arcsOf(load(fileOf(t, "0 1 5\n1 2 7\n"), { format: "edges" })).length, 4);
});

test("a disconnected network is refused with its parts and the range that joins them", (t) => {
  const file = fileOf(t, "a 0 0\nb 10 0\nc 11 0\nd 18 7\n");
  const message = /disconnected at a range of 2 m.*\n {2}part 1: 2 nodes \(b, c\)\n.*\(a\)\n.*\(d\)\nA range of 10 m/;
  assert.throws(() => load(file, { range: 2 }), message);
  assert.equal(load(file, { range: 10 }).labels.length, 4);
  assert.equal(load(file, { range: 2, force: true }).labels.length, 4);
  assert.deepEqual(load(file, { range: 2, part: 1 }).positions.flat(), [10, 0, 0, 11, 0, 0]);
  assert.throws(() => load(file, { range: 2, part: 4 }), /part: expected at most 3/);
});

test("a part is joined by two-way links, and keeps the one-way links inside it", () => {
  const network = {
    nodes: 4,
    links: [
      [1, 2],
      [2, 3],
    ],
    oneWay: [
      [0, 1],
      [3, 1, 0.5],
    ],
  };
  assert.throws(() => load(network), /disconnected, counting two-way links only/);
  assert.deepEqual(arcsOf(load(network, { part: 1 })), ["1>2", "2>1", "2>3", "3>1 0.5", "3>2"]);
});

test("a file is read once for many points of a sweep, and again once it changes", (t) => {
  const file = fileOf(t, "a b\n");
  assert.equal(load(file), load(file, { loss: 0.1 }));
  writeFileSync(file, "a c\n");
  assert.deepEqual(load(file).labels, ["a", "c"]);
});

test("scenario files are read alike however they were saved, and a fault names its line", (t) => {
  for (const content of [
    "topology: line:3\rruns: 2\r",
    "---\ntopology:\u00a0line:3\nruns: 2\n---\n",
    '// a note\n{\n\t"topology": "line:3",\n\t"runs": 2,\n}',
    utf16("\ufefftopology: line:3\r\nruns: 2"),
  ]) {
    assert.deepEqual(loadScenario(fileOf(t, content)), { topology: "line:3", runs: 2 });
  }
  for (const [content, message] of [
    ["topology: line:3\nruns: 2\nruns: 3", /:3: the key "runs" is repeated/],
    ["topology: line:3\n---\nruns: 3", /:2: a second document/],
    ["runs: 1\ntopology: &a [*a]", /:2: an alias may not stand inside its own anchor/],
    ["topology:\n  nodes: 2\n  link: []", /:3: topology.link: unknown key. Did you mean "links"/],
    [Buffer.from("topology: line:3\nname: Büro", "latin1"), /:2: this line is not in UTF-8/],
  ]) {
    assert.throws(() => loadScenario(fileOf(t, content)), { name: "InputError", message });
  }
});
