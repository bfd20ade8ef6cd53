// Every model's out-of-fold errors, which is all that the choice of a blend looks at.
import type { DataSet, Matrix, Plugin, Warning } from "@foldwise/core";
import { type ComparisonOptions, type CrossValidation, crossValidateAll, toMethod } from "@foldwise/validate";
import { squared, withRoots } from "../blend/root.js";
import type { Member } from "../members/kinds.js";

/** One model of a member's path. */
export interface Entry {
  /** Null for the mean response. */
  readonly member: Member | null;
  readonly count: number;
  /** N × M, predicted − measured, over `unit`. Seven digits serve for a choice, and halve the memory. */
  readonly errors: Float32Array;
  /** The weighted mean of their sizes, which a few wild ones hardly move. */
  readonly size: number;
}

/** Out-of-fold predictions that are kept at once: up to 160 MB. */
const MOST_KEPT = 2e7;
const LONGEST_PATH = 40;

export class Pool {
  readonly entries: Entry[] = [];
  /** By member, the reason. */
  readonly failures = new Map<Member, string>();
  /** About the machine, whichever member met with them. */
  readonly warnings: Warning[] = [];
  /** The largest response, so that errors of any scale fit single precision. */
  readonly unit: number;
  private readonly seen = new Set<string>();

  constructor(
    readonly data: DataSet,
    private readonly plugins: readonly Plugin[],
    private readonly options: ComparisonOptions,
  ) {
    this.unit = data.y.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  }

  /** Cross-validates those that are new. `stage` names the work for progress. */
  async add(stage: string, members: readonly Member[]): Promise<void> {
    const fresh = members.filter(({ tried, root }) => {
      const key = `${tried.preprocess} ${tried.method} ${Boolean(root)}`;
      return !this.seen.has(key) && this.seen.add(key);
    });
    const batch = Math.max(4, Math.floor(MOST_KEPT / (this.data.y.data.length * LONGEST_PATH)));
    let before = 0;
    for (const root of [false, true]) {
      const alike = fresh.filter((member) => Boolean(member.root) === root);
      for (let start = 0; start < alike.length; start += batch) {
        const some = alike.slice(start, start + batch);
        const outcomes = await crossValidateAll(
          some.map(({ tried }) => toMethod(tried, this.plugins)),
          root ? withRoots(this.data) : this.data,
          {
            ...this.options,
            onProgress: ({ done }) =>
              this.options.onProgress?.({ stage, done: before + done, total: fresh.length }),
          },
        );
        before += some.length;
        for (const [i, outcome] of outcomes.entries()) {
          if ("error" in outcome) this.failures.set(some[i], outcome.error);
          else this.enter(some[i], outcome);
        }
      }
    }
  }

  /** The members, by their best model, best first. */
  ranked(): Member[] {
    const sorted = [...this.entries].sort((a, b) => a.size - b.size);
    return [...new Set(sorted.flatMap(({ member }) => member ?? []))];
  }

  private enter(member: Member, validation: CrossValidation): void {
    if (this.entries.length === 0) this.push(null, 0, validation.predictions({ components: 0 }));
    this.warnings.push(...validation.warnings.filter(({ code }) => code === "THREADS_UNAVAILABLE"));
    const { stride = 1 } = member;
    for (let count = stride; count <= validation.maxComponents; count += stride) {
      const predicted = validation.predictions({ components: count });
      this.push(member, count, member.root ? squared(predicted) : predicted);
    }
  }

  private push(member: Member | null, count: number, { columns, data: predicted }: Matrix): void {
    const { y, weights } = this.data;
    const errors = new Float32Array(predicted.length);
    let size = 0;
    for (let i = 0; i < errors.length; i++) {
      errors[i] = (predicted[i] - y.data[i]) / this.unit;
      size += Math.abs(errors[i]) * (weights ? weights[Math.floor(i / columns)] : 1);
    }
    if (Number.isFinite(size)) this.entries.push({ member, count, errors, size });
  }
}
