import type { Chart, Description, DescriptionTable, SurfaceChart } from "@foldwise/core";
import type { Family } from "../families/family.js";
import { windowAt, windowMoves } from "../terms/integral.js";
import type { FixedTerm } from "../terms/term.js";
import { effectName, fixedTermEffects, isCorrelated, randomTermEffects } from "./effects.js";
import { effectChart, effectSurfaces, levelsChart, rounded } from "./figures.js";
import type { Learned } from "./learned.js";
import { levelVariances, type Posterior } from "./posterior.js";

/** A factor with more levels is drawn as one chart of a few. */
const MOST_FIGURES = 12;

function factsOf({ settings, learned }: Posterior, family: Family): Description["facts"] {
  const freedom = learned.summaries.reduce((sum, { degreesOfFreedom }) => sum + degreesOfFreedom, 0);
  return [
    { label: "Family", value: `${settings.family}, ${family.linkName} link` },
    ...family.parameters.map(({ name }, k) => ({
      label: `Family's ${name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)}`,
      value: rounded(learned.parameters[k]),
    })),
    { label: "Observed points", value: learned.points },
    { label: "Effective degrees of freedom", value: rounded(freedom) },
    { label: "Deviance explained", value: `${(100 * learned.devianceExplained).toFixed(1)}%` },
    { label: "Log marginal likelihood", value: learned.logMarginalLikelihood.toFixed(2) },
    { label: "Converged", value: `${learned.converged ? "yes" : "no"}, after ${learned.iterations} rounds` },
  ];
}

function termTable({ summaries }: Learned): DescriptionTable {
  return {
    title: "Terms",
    note: "The tests are approximate. They take the points as independent given the terms, so correlated errors need a residual term.",
    headings: ["Term", "Coefficients", "Degrees of freedom", "Penalties", "χ²", "p"],
    rows: summaries.map(({ name, coefficients, degreesOfFreedom, penalties, test }) => [
      name,
      coefficients,
      Number(degreesOfFreedom.toFixed(2)),
      penalties.map((penalty) => penalty.toPrecision(3)).join(", "),
      test ? rounded(test.statistic) : "",
      test ? (test.pValue < 1e-4 ? "< 0.0001" : test.pValue.toFixed(4)) : "",
    ]),
  };
}

function referenceNote({ margins }: FixedTerm): string {
  const firsts = margins.flatMap((margin) =>
    margin.kind === "contrasts" ? [`${margin.predictor}=${margin.levels[0]}`] : [],
  );
  return firsts.length > 0 ? `The difference from ${firsts.join(" and ")}. ` : "";
}

/** For a plain integral whose window moves: its limits at each position. */
function movingWindow(
  { layout }: Learned,
  { margins: [margin], lag }: FixedTerm,
): ((at: number) => [number, number]) | undefined {
  if (margin?.kind !== "integral" || margin.values || !windowMoves(layout, margin, lag)) return undefined;
  return (at) => windowAt(layout, margin, lag, at);
}

export function describeFit(posterior: Posterior, family: Family): Description {
  const { learned, placement } = posterior;
  const charts: Chart[] = [];
  const surfaces: SurfaceChart[] = [];
  const constants: (string | number)[][] = [];
  for (const placed of placement.fixed) {
    const { term } = placed;
    const effects = fixedTermEffects(posterior, placed);
    const dimension = effects[0].effect.arguments.length;
    if (dimension === 1 && (isCorrelated(placed) || effects.length > MOST_FIGURES)) {
      charts.push(levelsChart(term.name, effects));
      continue;
    }
    for (const { labels, effect } of dimension > 1 ? effects.slice(0, MOST_FIGURES) : effects) {
      const [name, about] = [effectName(term.name, labels), referenceNote(term)];
      if (dimension === 0)
        constants.push([name, rounded(effect.evaluate()[0]), rounded(effect.standardErrors()[0])]);
      else if (dimension === 1) charts.push(effectChart(name, effect, about));
      else surfaces.push(...effectSurfaces(name, effect, about, movingWindow(learned, term)));
    }
  }
  const facts = [...factsOf(posterior, family)];
  for (const [index, placed] of placement.random.entries()) {
    const { name, axis } = placed.term;
    const prior = (at: ArrayLike<number>): Float64Array => levelVariances(posterior, index, at);
    if (axis.basis.size > 1) charts.push(levelsChart(name, randomTermEffects(posterior, placed), prior));
    else
      facts.push({ label: `Deviation of ${name}`, value: rounded(Math.sqrt(prior(axis.basis.domain)[0])) });
  }
  const constantTable = {
    title: "Constant effects",
    headings: ["Effect", "Estimate", "Standard error"],
    rows: constants,
  };
  return {
    facts,
    charts,
    surfaces,
    tables: [termTable(learned), ...(constants.length > 0 ? [constantTable] : [])],
  };
}
