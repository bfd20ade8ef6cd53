import { counted } from "../format.js";
import { html, type Markup } from "../markup.js";
import type { Colouring } from "./colours.js";
import type { Frame } from "./frame.js";

export interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly colouring: Colouring;
  /** Larger for the samples that matter most, such as the size of the error. */
  readonly unusual: Float64Array;
}

export interface Naming {
  nameOf(row: number): string;
  /** The most dots that one plot may hold. */
  readonly mostDots: number;
}

/** So many of the most unusual samples have a dot of their own, however crowded their place. */
const ALWAYS_DRAWN = 25;

/** The rows of the `count` largest values, largest first. */
export function largestRows(values: Float64Array, count: number): number[] {
  const least = values.toSorted()[Math.max(0, values.length - count)];
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] >= least) rows.push(row);
  return rows.sort((a, b) => values[b] - values[a]).slice(0, count);
}

/**
 * Each dot's row, and how many samples it stands for. Samples that share a square of the plot share a dot, and the
 * squares grow until the dots are few enough: so crowds are thinned, and a sample on its own never is.
 */
function merge(frame: Frame, { x, y, unusual, colouring }: Points, most: number): Map<number, number> {
  if (x.length <= most) return new Map(Array.from(x, (_, row) => [row, 1]));
  const always = new Set(largestRows(unusual, ALWAYS_DRAWN));
  const [across, down] = [x.map(frame.x), y.map(frame.y)];
  for (let side = 1.5; ; side *= 1.25) {
    const squares = new Map<string, number>();
    const dots = new Map<number, number>();
    for (let row = 0; row < x.length && dots.size <= most; row++) {
      const square = `${Math.floor(across[row] / side)} ${Math.floor(down[row] / side)}${colouring.of(row)}`;
      const owner = always.has(row) ? row : (squares.get(square) ?? row);
      if (!always.has(row)) squares.set(square, owner);
      dots.set(owner, (dots.get(owner) ?? 0) + 1);
    }
    if (dots.size <= most) return dots;
  }
}

/** The dots, and a sentence for the caption if any were merged. */
export function scatter(
  frame: Frame,
  points: Points,
  { nameOf, mostDots }: Naming,
): { dots: Markup; remark: string } {
  const { x, y, colouring } = points;
  const merged = merge(frame, points, mostDots);
  const [radius, opacity] = x.length > 3000 ? [1.9, 0.5] : x.length > 500 ? [2.2, 0.6] : [3, 0.7];
  const layers = new Map<string, { fill: string; shade: string; dots: Markup[] }>();
  for (const [row, count] of merged) {
    // As dark as that many dots on top of one another.
    const [fill, shade] = [colouring.of(row), (1 - (1 - opacity) ** count).toFixed(1)];
    const layer = layers.get(fill + shade) ?? { fill, shade, dots: [] };
    const name = count > 1 ? `${nameOf(row)} and ${count - 1} more` : nameOf(row);
    layer.dots.push(
      html`<circle cx="${frame.x(x[row])}" cy="${frame.y(y[row])}" r="${radius}" data-name="${name}"/>`,
    );
    layers.set(fill + shade, layer);
  }
  const ordered = [...layers.values()].sort((a, b) => a.shade.localeCompare(b.shade));
  return {
    dots: html`${ordered.map(({ fill, shade, dots }) => html`<g fill="${fill}" fill-opacity="${shade}">${dots}</g>`)}`,
    remark:
      merged.size < x.length
        ? ` Neighbours share a darker dot (${counted(merged.size, "dot")} for ${counted(x.length, "sample")}); a sample that stands apart is always drawn.`
        : "",
  };
}
