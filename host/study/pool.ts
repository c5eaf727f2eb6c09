import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { Piscina } from "piscina";
import { InputError } from "../errors.js";

const MAX_WORKERS = 1024;

/** Runs tasks on worker threads, or on this thread if there is to be one worker. Close it when done. */
export class Pool {
  private threads?: Promise<Piscina>;

  constructor(readonly workers = availableParallelism()) {
    if (!Number.isInteger(workers) || workers < 1 || workers > MAX_WORKERS) {
      throw new InputError(`workers: expected a whole number from 1 to ${MAX_WORKERS}, not ${workers}`);
    }
  }

  /**
   * Gives each task to the default export of the module at `worker`, and yields the results in the order of the tasks.
   * Only a few tasks are under way at once, so `tasks` may be a long lazy sequence.
   */
  async *map<Task, Result>(worker: URL, tasks: Iterable<Task>): AsyncGenerator<Result> {
    const running: Promise<Result>[] = [];
    const ahead = this.workers === 1 ? 1 : 4 * this.workers;
    for (const task of tasks) {
      const result = this.run<Task, Result>(worker, task);
      // A failure surfaces when its turn comes, not as an unhandled rejection before.
      result.catch(() => {});
      running.push(result);
      if (running.length >= ahead) yield await (running.shift() as Promise<Result>);
    }
    for (const result of running) yield await result;
  }

  async close(): Promise<void> {
    await (await this.threads)?.destroy();
  }

  private async run<Task, Result>(worker: URL, task: Task): Promise<Result> {
    if (this.workers === 1) {
      // Lets signals and progress through between tasks.
      await setImmediate();
      return ((await import(worker.href)) as { default: (task: Task) => Result }).default(task);
    }
    this.threads ??= import("piscina").then(
      ({ Piscina }) => new Piscina({ minThreads: 0, maxThreads: this.workers, idleTimeout: 60_000 }),
    );
    try {
      return (await (await this.threads).run(task, { filename: worker.href })) as Result;
    } catch (error) {
      // An error loses its class on the way out of a thread, but its stack still names it.
      throw (error as Error).stack?.startsWith("InputError") ? new InputError((error as Error).message) : error;
    }
  }
}
