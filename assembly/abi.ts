// The exports of every module, written once. See docs/module-interface.md.
//
// The build points "./protocol" at one file of modules/. Its `Protocol` is an @unmanaged class with the methods called
// below; `resume` and `mayDoze` are optional. `moduleId` and `stateSize` are called before any state exists, so they
// must not touch `this`.

import { NONE } from "./core/bitset";
import { Config } from "./core/config";
import { Io } from "./core/io";
import { Bytes, region } from "./core/memory";
import { Random, useRandom } from "./core/random";
import { Counter, Fault, OK } from "./core/status";
import { Protocol } from "./protocol";

@unmanaged
class State {
  rejectedFrames: u32;
  private seed: u32;

  get random(): Random {
    return region<Random>(changetype<usize>(this), offsetof<State>("seed"));
  }

  get protocol(): Protocol {
    return region<Protocol>(changetype<usize>(this), offsetof<State>());
  }

  /** The protocol, ready for a call that may draw random numbers. */
  enter(): Protocol {
    useRandom(this.random);
    return this.protocol;
  }
}

export function abi_version(_state: State, _io: Io): i32 {
  return 1;
}

export function module_id(state: State, _io: Io): i32 {
  return state.protocol.moduleId();
}

export function state_size(state: State, io: Io): i32 {
  const config = changetype<Config>(io.data);
  const fault = config.check(io.length);
  if (fault < 0) return fault;
  const size = state.protocol.stateSize(config);
  return size < 0 ? size : offsetof<State>() + size;
}

export function init(state: State, io: Io): i32 {
  const size = state_size(state, io);
  if (size < 0) return size;
  if (io.tag < <u32>size) return Fault.StateTooSmall;
  const config = changetype<Config>(io.data);
  changetype<Bytes>(state).clear(size);
  state.random.seed = config.seed;
  state.enter().init(config, io.timeUs);
  return OK;
}

export function resume(state: State, io: Io): i32 {
  state.random.seed = io.tag;
  const protocol = state.enter();
  if (isDefined(protocol.resume)) return protocol.resume(io.timeUs);
  return OK;
}

export function submit(state: State, io: Io): i32 {
  return state.enter().submit(io);
}

export function receive(state: State, io: Io): i32 {
  const status = state.enter().receive(io);
  if (status < 0) state.rejectedFrames++;
  return status;
}

export function poll(state: State, io: Io): i32 {
  io.length = 0;
  io.rumors = 0;
  return state.enter().poll(io);
}

export function next_deadline(state: State, io: Io): i32 {
  const protocol = state.protocol;
  io.timeUs = protocol.nextDeadline();
  if (isDefined(protocol.mayDoze)) return <i32>protocol.mayDoze();
  return 0;
}

export function read(state: State, io: Io): i32 {
  io.tag = 0;
  return state.protocol.read(io);
}

export function next_change(state: State, io: Io): i32 {
  const origin = state.protocol.takeChange();
  if (origin == NONE) return Fault.Absent;
  io.peer = <u16>origin;
  return read(state, io);
}

export function counter(state: State, io: Io): i32 {
  const count = io.tag == Counter.RejectedFrames ? state.rejectedFrames : state.protocol.counter(io.tag);
  return count & i32.MAX_VALUE;
}
