// The settings that a fit used, whether given or tuned: on the fit, in its description and in the model file.
import type { DescribeContext, Description, Fitted, State, StateReader, Warning } from "@foldwise/core";
import type { SelectionFitted } from "../model/fitted.js";

/** The values that a fit used, given or tuned. Each method has those of its own settings. */
export interface Chosen {
  readonly roughness?: number;
  readonly bandwidth?: number;
  readonly kernelScale?: number;
  readonly lassoShare?: number;
  readonly basisSize?: number;
  readonly responseBasisSize?: number;
  readonly pilotPenalty?: number;
}

export interface CurveSelectionFitted extends SelectionFitted, Chosen {}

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
): F & Chosen {
  const chosen = inOrder(given);
  const facts = Object.entries(chosen).map(([name, value]) => ({ label: inWords(name), value }));
  return {
    ...fitted,
    ...chosen,
    warnings,
    describe(context: DescribeContext): Description {
      const description = fitted.describe(context);
      return { ...description, facts: [...facts, ...description.facts] };
    },
    save: (components: number): State => ({ ...fitted.save(components), chosen }),
  };
}

const NAMES: readonly (keyof Chosen)[] = [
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
