export const EMPTY = 0;

interface Queue {
  frames: number[];
  rest?: number;
  longer: Map<number, number>;
}

/** Sequences of frames by number, so that a link's whole content is one integer of a state. */
export class Queues {
  private readonly all: Queue[] = [{ frames: [], longer: new Map() }];

  framesOf(queue: number): number[] {
    return this.all[queue].frames;
  }

  append(queue: number, frame: number): number {
    const { frames, longer } = this.all[queue];
    if (!longer.has(frame)) longer.set(frame, this.all.push({ frames: [...frames, frame], longer: new Map() }) - 1);
    return longer.get(frame) as number;
  }

  withoutFirst(queue: number): number {
    return (this.all[queue].rest ??= this.of(this.framesOf(queue).slice(1)));
  }

  private of(frames: number[]): number {
    return frames.reduce((queue, frame) => this.append(queue, frame), EMPTY);
  }
}
