import { type Socket, createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP } from "node:net";
import { InputError } from "../errors.js";
import { reasonOf } from "./state-file.js";

/** How many of its own datagrams a node can tell from a twin's when they come back. */
const REMEMBERED = 32;
/** A radio that is this far behind loses frames, and so does the socket. */
const MAX_QUEUED = 4096;

interface Peer {
  address: string;
  port: number;
}

export interface UdpEvents {
  onDatagram(datagram: Buffer): void;
  onWarning(message: string): void;
}

const isLoopback = (address: string): boolean => address.startsWith("127.") || address === "::1";

/** A socket that acts as a radio: every datagram goes to every peer, and may be lost. */
export class UdpRadio {
  private readonly peers: Peer[] = [];
  private readonly lately: Buffer[] = [];
  private readonly unreachable = new Set<Peer>();
  readonly port: number;

  private constructor(
    private readonly socket: Socket,
    private readonly events: UdpEvents,
  ) {
    this.port = socket.address().port;
    socket.on("error", (error) => events.onWarning(`cannot receive: ${reasonOf(error)}`));
    socket.on("message", (datagram, { port }) => {
      // A broadcast address, or one list of peers for all nodes, brings a node's own datagrams back.
      const isEcho = port === this.port && this.lately.some((sent) => sent.equals(datagram));
      if (!isEcho) events.onDatagram(datagram);
    });
  }

  static async open(bind: string, port: number, events: UdpEvents): Promise<UdpRadio> {
    if (isIP(bind) === 0) throw new InputError(`bind: expected an address such as 0.0.0.0, not "${bind}"`);
    if (port !== (port & 0xffff)) throw new InputError(`port: expected 0 to 65535, not ${port}`);
    const socket = createSocket(isIP(bind) === 6 ? "udp6" : "udp4");
    try {
      await once(socket.bind(port, bind), "listening");
    } catch (error) {
      socket.close();
      throw new InputError(`cannot listen on ${bind} port ${port}: ${reasonOf(error)}`);
    }
    if (isIP(bind) === 4) socket.setBroadcast(true);
    return new UdpRadio(socket, events);
  }

  /** Takes HOST:PORT, with an IPv6 address in brackets. A name is looked up once. */
  async addPeer(peer: string): Promise<void> {
    const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([^:\s]+)):(\d{1,5})$/.exec(peer) ?? [];
    const port = Number(digits);
    if (!(port >= 1 && port <= 0xffff)) throw new InputError(`peer: expected HOST:PORT, not "${peer}"`);
    const own = this.socket.address().address;
    const found = await lookup(bracketed ?? plain, isIP(own)).catch(() => undefined);
    if (found?.family !== isIP(own)) {
      throw new InputError(`peer ${peer} has no IPv${isIP(own)} address, and the node is bound to ${own}`);
    }
    const { address } = found;
    if (isLoopback(own) && !isLoopback(address)) {
      throw new InputError(`peer ${peer} cannot be reached from loopback. Bind to another address, such as 0.0.0.0`);
    }
    if (!this.peers.some((other) => other.address === address && other.port === port))
      this.peers.push({ address, port });
  }

  send(datagram: Buffer): void {
    if (this.lately.push(datagram) > REMEMBERED) this.lately.shift();
    if (this.socket.getSendQueueCount() > MAX_QUEUED) return;
    for (const peer of this.peers) {
      this.socket.send(datagram, peer.port, peer.address, (error) => {
        if (!error) return void this.unreachable.delete(peer);
        if (this.unreachable.has(peer)) return;
        this.unreachable.add(peer);
        this.events.onWarning(`cannot send to ${peer.address} port ${peer.port}: ${reasonOf(error)}`);
      });
    }
  }

  async close(): Promise<void> {
    await once(this.socket.close(), "close");
  }
}
