import { SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import type { Rotation } from "../arrow/rotation.js";
import type { Band, Design, FeatureBlock, LevelBlock, Points } from "../design/design.js";
import { changesAlongCurve, featureMatrix } from "./features.js";
import { findPart, type Inputs, type Layout } from "./layout.js";
import { randomLevels } from "./levels.js";
import { bandOf, type Spline } from "./spline.js";
import type { Placement } from "./term.js";

/** 1 GB. */
const MOST_POINT_FEATURES = 2 ** 27;

export function designFor(layout: Layout, placement: Placement, inputs: Inputs, points: Points): Design {
  const splines = new Set([...placement.fixed, ...placement.random].map(({ term }) => term.axis));
  const bands = new Map([...splines].map((spline) => [spline, bandOf(spline, layout.response.axis)]));
  const bandFor = (spline: Spline): Band => bands.get(spline) as Band;
  const changing = placement.fixed.filter(({ term }) => changesAlongCurve(layout, term));
  const features = changing.reduce((sum, { term }) => sum + term.centre.columns, 0);
  if (features * points.curve.length > MOST_POINT_FEATURES)
    throw new SettingError(
      `${points.curve.length} points with ${features} functions that change along the curve pass the limit of 1 GB; use smaller bases.`,
    );
  const blocksOf = (terms: Placement["fixed"]): FeatureBlock[] =>
    terms.map(({ term, start }) => ({
      start,
      band: bandFor(term.axis),
      features: featureMatrix(layout, term, inputs, points),
    }));
  return {
    points,
    size: placement.size,
    curveBlocks: blocksOf(placement.fixed.filter((placed) => !changing.includes(placed))),
    pointBlocks: blocksOf(changing),
    levelBlocks: placement.random.map(
      ({ term, start, firstNode }): LevelBlock => ({
        start,
        firstNode,
        band: bandFor(term.axis),
        level: randomLevels(layout, term, inputs),
        scale:
          term.by === undefined
            ? new Float64Array(points.curves).fill(1)
            : columnsOf(inputs.x, findPart(layout, term.by)).data,
      }),
    ),
  };
}

/** From B-spline coefficients along the response to those of the penalty's eigenvectors. */
export function rotationOf({ fixed, random }: Placement): Rotation {
  return {
    fixed: fixed.flatMap(({ term }) => new Array(term.centre.columns).fill(term.axis.vectors)),
    nodes: random.flatMap(({ term }) => term.levels.map(() => term.axis.vectors)),
  };
}

export function nodeSizes({ random }: Placement): number[] {
  return random.flatMap(({ term }) => term.levels.map(() => term.axis.basis.size));
}
