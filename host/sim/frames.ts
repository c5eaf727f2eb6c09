import { IO } from "../runtime/abi.js";
import type { Instance } from "../runtime/instance.js";

const CHUNK_BYTES = 32_768;
/** Each frame is preceded by the number of its chunk, and by the frame that follows it in a queue. */
const PREFIX_BYTES = 8;

export const NO_FRAME = 0;

/**
 * Frames in flight. A frame is the address of an io block in the module's own memory: the sender polls straight into it
 * and each receiver reads it there, so nothing is copied. A chunk is reused once all of its frames are released.
 */
export class Frames {
  private readonly starts: number[] = [];
  private readonly holds: number[] = [];
  private readonly free: number[] = [];
  private current = -1;
  private top = 0;

  constructor(
    private readonly instance: Instance,
    private readonly ioBytes: number,
  ) {
    this.openChunk();
  }

  /** The block for the next poll. */
  get draft(): number {
    return this.top + PREFIX_BYTES;
  }

  /** Keeps the draft as a frame, held once. */
  keep(): number {
    const frame = this.draft;
    this.instance.words[this.top >> 2] = this.current;
    this.chain(frame, NO_FRAME);
    this.holds[this.current]++;
    this.top = (frame + IO.data + this.instance.lengthOf(frame) + 7) & ~7;
    if (this.top - this.starts[this.current] > CHUNK_BYTES) this.openChunk();
    return frame;
  }

  /** A second frame with the same content, held once. */
  copy(frame: number): number {
    this.instance.bytes.copyWithin(this.draft, frame, frame + IO.data + this.instance.lengthOf(frame));
    return this.keep();
  }

  /** Puts `next` after `frame`. A frame can stand in one queue at a time. */
  chain(frame: number, next: number): void {
    this.instance.words[(frame >> 2) - 1] = next;
  }

  nextOf(frame: number): number {
    return this.instance.words[(frame >> 2) - 1] | 0;
  }

  retain(frame: number): void {
    this.holds[this.chunkOf(frame)]++;
  }

  release(frame: number): void {
    const chunk = this.chunkOf(frame);
    if (--this.holds[chunk] === 0 && chunk !== this.current) this.free.push(chunk);
  }

  private chunkOf(frame: number): number {
    return this.instance.words[(frame - PREFIX_BYTES) >> 2];
  }

  private openChunk(): void {
    this.current = this.free.pop() ?? this.starts.length;
    this.starts[this.current] ??= this.instance.allocate(CHUNK_BYTES + PREFIX_BYTES + IO.data + this.ioBytes);
    this.holds[this.current] = 0;
    this.top = this.starts[this.current];
  }
}
