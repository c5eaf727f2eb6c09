import assert from "node:assert/strict";
import { test } from "node:test";
import { openSocket, startCommand, until } from "../live/support.js";
import { pageOf, terminalOf } from "./pages.js";

test("the two terminals of the gateway's page print what it shows", async (t) => {
  const { typed, printed } = terminalOf(pageOf("docs/gateway.md"));
  const commands = typed.map((line) => /^(?:echo "(?<input>.*)" \| )?npx hushmesh node (?<flags>.*)/.exec(line).groups);

  // The page's ports may be in use, so each node takes any, and the first one's peer is a relay to the second.
  const relay = await openSocket(t);
  const start = ({ flags }, peerPort) =>
    startCommand(
      t,
      flags
        .replace(/--port \d+/, "--port 0")
        .replace(/:\d+$/, `:${peerPort}`)
        .split(" "),
    );
  const first = await start(commands[0], relay.address().port);
  const second = await start(commands[1], first.port);
  relay.on("message", (packet) => relay.send(packet, second.port, "127.0.0.1"));

  second.child.stdin.end(`${commands[1].input}\n`);
  await until(() => [first, second].every(({ out }) => out.endsWith("\n")));
  assert.deepEqual([first.out.trimEnd(), second.out.trimEnd()], printed);
});
