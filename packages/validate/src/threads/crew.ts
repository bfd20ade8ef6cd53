import { BackendError, type Progress } from "@foldwise/core";
import { pool } from "#workers";
import { fromPortableError, type Order, type Report } from "./messages.js";
import type { Lease } from "./pool.js";

export type Outcome<Result> = { readonly result: Result } | { readonly error: unknown };

/** The workers on one job, and what they have sent back. */
export class Crew<Result> {
  /** By piece, until they are taken. */
  readonly outcomes = new Map<number, Outcome<Result>>();
  /** Workers that have delivered a piece. */
  readonly active = new Set<number>();
  /** Why a worker could not join in, if one could not. */
  unable: string | undefined;
  /** What they have reported from within their pieces, until it is taken. */
  readonly progress: Progress[] = [];
  private death: string | undefined;
  private readonly leases: Lease[] = [];
  private wake = (): void => {};

  hire(count: number, order: Order): void {
    for (let worker = 0; worker < count && pool.lease; worker++) {
      try {
        const lease = pool.lease({
          onReport: (report) => report.id === order.id && this.receive(worker, report),
          onDeath: (reason) => {
            this.death = reason;
            this.wake();
          },
          onFailedStart: (reason) => {
            this.unable = reason;
            this.wake();
          },
        });
        this.leases.push(lease);
        lease.post(order);
      } catch (error) {
        this.unable = (error as Error).message;
      }
    }
  }

  private receive(worker: number, report: Report): void {
    if (report.kind === "unable") this.unable = report.error.message;
    else if (report.kind === "progress") this.progress.push(report.progress);
    else {
      this.active.add(worker);
      const outcome =
        report.kind === "result"
          ? { result: report.result as Result }
          : { error: fromPortableError(report.error) };
      this.outcomes.set(report.piece, outcome);
    }
    this.wake();
  }

  checkAlive(): void {
    if (this.death === undefined) return;
    throw new BackendError(
      `A worker thread died: ${this.death}. To work without workers, set threads to 1 (--threads 1).`,
    );
  }

  /** Resolves at the next report, death or abort. */
  async next(signal: AbortSignal | undefined): Promise<void> {
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      signal?.addEventListener("abort", this.wake);
    });
    signal?.removeEventListener("abort", this.wake);
  }

  /** After a failure the workers may be deep in a piece, so they are stopped rather than kept. */
  dismiss(finished: boolean): void {
    for (const lease of this.leases) finished ? lease.release() : lease.stop();
  }
}
