// The settings that a fit used, whether given or tuned: on the fit, in its description and in the model file.
import type { DescribeContext, Description, Fitted, State, StateReader, Warning } from "@foldwise/core";
import type { SelectionFitted } from "../../shared/fitted.js";

export interface WithChosen {
  /** The values that the fit used for the settings that can be tuned, by their names. */
  readonly chosen: Readonly<Record<string, number>>;
}

export interface CurveSelectionFitted extends SelectionFitted, WithChosen {}

export interface Findings {
  readonly chosen: Readonly<Record<string, number | undefined>>;
  readonly warnings?: readonly Warning[];
}

export type Described = Fitted & { describe(context: DescribeContext): Description };

/** "lassoShare" gives "Lasso share". */
const inWords = (name: string): string =>
  name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function withFindings<F extends Described>(
  fitted: F,
  { chosen: given, warnings }: Findings,
): F & WithChosen {
  const chosen = inOrder(given);
  const facts = Object.entries(chosen).map(([name, value]) => ({ label: inWords(name), value }));
  return {
    ...fitted,
    chosen: Object.freeze(chosen),
    warnings,
    describe(context: DescribeContext): Description {
      const description = fitted.describe(context);
      return { ...description, facts: [...facts, ...description.facts] };
    },
    save: (components: number): State => ({ ...fitted.save(components), chosen }),
  };
}

const NAMES = [
  "roughness",
  "bandwidth",
  "kernelScale",
  "lassoShare",
  "basisSize",
  "responseBasisSize",
  "pilotPenalty",
];

/** Fixes the order, so that a loaded model describes itself as the fitted one did. */
function inOrder(values: Readonly<Record<string, number | undefined>>): Record<string, number> {
  return Object.fromEntries(
    NAMES.flatMap((name) => (values[name] === undefined ? [] : [[name, values[name]]])),
  );
}

export function readFindings(saved: StateReader): Findings {
  const chosen = saved.object("chosen");
  return {
    chosen: Object.fromEntries(
      NAMES.filter((name) => chosen.has(name)).map((name) => [name, chosen.number(name)]),
    ),
  };
}
