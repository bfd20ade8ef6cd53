import type { Chart, CurvePart, Description } from "@foldwise/core";
import { type Columns, INTERCEPT } from "./columns.js";
import { membersOf } from "./connected.js";
import type { NetworkSolution } from "./path-solver.js";
import { clustersOf, effectsOf, selectedBy } from "./results.js";
import type { Trained } from "./tuned-path.js";

const DRAWN_CLUSTERS = 8;
const DRAWN_EFFECTS = 12;
const LISTED_CLUSTERS = 50;
const LISTED_SAMPLES = 12;

export function describeNetwork(
  columns: Columns,
  responses: readonly CurvePart[],
  { network, path, neighbours, penalty, edgeCount }: Trained,
  { solution, fusion }: { solution: NetworkSolution; fusion: number },
): Description {
  const { keys, nodeOfRow, samples } = network;
  const { names, graphParts } = columns;
  const clusters = membersOf(clustersOf(network, solution, [...names.keys()]))
    .map((rows, label) => ({ rows, name: `Cluster ${label}` }))
    .sort((a, b) => b.rows.length - a.rows.length);
  const selected = selectedBy(columns, network, solution, [...nodeOfRow.keys()]);
  const drawn = clusters.slice(0, DRAWN_CLUSTERS);
  const effects = drawn.map(({ rows }) => effectsOf(columns, network, solution, rows[0]));
  const note =
    clusters.length > drawn.length ? `The ${drawn.length} largest clusters.` : "One curve a cluster.";
  const charts = [INTERCEPT, ...selected.slice(0, DRAWN_EFFECTS)].flatMap((effect) =>
    responses.map(
      ({ name, axis, start, size }): Chart => ({
        title: effect === INTERCEPT ? `Intercept of ${name}` : `Effect of ${effect} on ${name}`,
        note,
        x: { label: "Position", values: axis },
        yLabel: name,
        series: drawn.map((cluster, c) => ({
          name: cluster.name,
          values: (effects[c].get(effect) as Float64Array).subarray(start, start + size),
        })),
      }),
    ),
  );
  if (neighbours > 0 && keys.columns >= 2) {
    const along = (rows: readonly number[], k: number): number[] =>
      rows.map((row) => keys.data[nodeOfRow[row] * keys.columns + k]);
    const rest = {
      name: "Smaller clusters",
      rows: clusters.slice(DRAWN_CLUSTERS).flatMap(({ rows }) => rows),
    };
    charts.unshift({
      title: "Where the clusters lie",
      x: { label: graphParts[0].name, values: along([...nodeOfRow.keys()], 0) },
      yLabel: graphParts[1].name,
      series: (rest.rows.length > 0 ? [...drawn, rest] : drawn).map(({ name, rows }) => ({
        name,
        at: along(rows, 0),
        values: along(rows, 1),
        points: rows.map((row) => samples[row]),
      })),
    });
  }
  const listed = (rows: readonly number[]): string =>
    rows
      .slice(0, LISTED_SAMPLES)
      .map((row) => samples[row])
      .join(", ") + (rows.length > LISTED_SAMPLES ? ", …" : "");
  return {
    facts: [
      { label: "Clusters", value: clusters.length },
      { label: "Regressors kept", value: selected.join(", ") || "none" },
      { label: "Graph", value: `${keys.rows} nodes, ${edgeCount} edges` },
      ...(neighbours > 0 ? [{ label: "Neighbours", value: neighbours }] : []),
      { label: "Penalty (share of the largest)", value: penalty },
      { label: "Fusion (share of full)", value: fusion },
      { label: "Response components", value: network.functions.rows },
      { label: "Converged", value: path.unconverged === 0 ? "yes" : "no" },
    ],
    charts,
    tables: [
      {
        title: "Clusters",
        note: `Samples with the same curve for every regressor${clusters.length > LISTED_CLUSTERS ? `; the ${LISTED_CLUSTERS} largest` : ""}.`,
        headings: ["Cluster", "Samples", "Regressors kept", "Members"],
        rows: clusters
          .slice(0, LISTED_CLUSTERS)
          .map(({ name, rows }) => [
            name,
            rows.length,
            selectedBy(columns, network, solution, rows).join(", "),
            listed(rows),
          ]),
      },
      {
        title: "Regressors",
        headings: ["Regressor", "Distinct curves", "Samples that keep it"],
        rows: names.map((name, d) => [
          name,
          new Set(clustersOf(network, solution, [d])).size,
          nodeOfRow.filter((node) => solution.choices.data[node * names.length + d] > 0).length,
        ]),
      },
    ],
  };
}
