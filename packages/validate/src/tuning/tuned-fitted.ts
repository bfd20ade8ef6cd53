// A method's own fit together with what was tuned for it, which is saved, described and warned of.
import type { Chart, Fitted, State, StateReader, Warning } from "@foldwise/core";
import type { Choice, Profile } from "./types.js";

export interface TunedFitted {
  /** The value that inner folds chose for each setting that was left out. */
  readonly tuned: Choice;
}

export interface Findings {
  readonly choice: Choice;
  readonly profiles: Readonly<Record<string, Profile>>;
  readonly components?: number;
  readonly warnings?: readonly Warning[];
}

export function withFindings<F extends Fitted>(
  fitted: F,
  findings: Findings,
  scoreName: string,
): F & TunedFitted {
  const { choice, profiles, components = fitted.components, warnings = [] } = findings;
  const names = Object.keys(choice);
  const own: Partial<Fitted> & TunedFitted = {
    tuned: choice,
    components,
    warnings: [...(fitted.warnings ?? []), ...warnings],
    save: (count) => ({
      fit: fitted.save(count),
      tuned: names.map((name): State => ({ name, value: choice[name], ...scored(profiles[name]) })),
    }),
    describe(context) {
      const described = fitted.describe?.(context);
      const facts = names.map((name) => ({
        label: `${name}, by inner cross-validation`,
        value: choice[name],
      }));
      const charts = names.map((name) => profileChart(name, profiles[name], scoreName));
      return {
        ...described,
        facts: [...facts, ...(described?.facts ?? [])],
        charts: [...(described?.charts ?? []), ...charts],
      };
    },
  };
  // A fit may be an instance of a class, or have getters, which a copy would lose.
  return Object.create(fitted, Object.getOwnPropertyDescriptors(own));
}

export function readFindings(saved: StateReader, names: readonly string[]): Findings {
  const entries = saved.objects("tuned");
  if (entries.map((entry) => entry.text("name")).join() !== names.join())
    saved.fail(
      "tuned",
      `expected an entry for each setting that was left out: ${names.join(", ") || "none"}.`,
    );
  const byName = <T>(read: (entry: StateReader) => T): Record<string, T> =>
    Object.fromEntries(names.map((name, i) => [name, read(entries[i])]));
  return {
    choice: byName((entry) => entry.number("value")),
    profiles: byName((entry) => {
      const values = Array.from(entry.vector("values"));
      return { values, scores: Array.from(entry.vector("scores", values.length)) };
    }),
  };
}

/** Without the values that gave no model. */
function scored({ values, scores }: Profile): { values: Float64Array; scores: Float64Array } {
  const isScored = (_: number, i: number): boolean => Number.isFinite(scores[i]);
  return {
    values: Float64Array.from(values.filter(isScored)),
    scores: Float64Array.from(scores.filter(isScored)),
  };
}

function profileChart(name: string, profile: Profile, scoreName: string): Chart {
  const { values, scores } = scored(profile);
  const least = Math.min(...values);
  const spansDecades = least > 0 && Math.max(...values) >= 100 * least;
  return {
    title: `Choice of ${name}`,
    note: "The error within the training rows, with everything else at its best.",
    x: spansDecades ? { label: `log₁₀ ${name}`, values: values.map(Math.log10) } : { label: name, values },
    yLabel: scoreName,
    series: [{ name, values: scores }],
  };
}
