// Which chains, bands and kinds of model carry a blend's weight.
import type { Chart, Description, DescriptionTable, Spectra } from "@foldwise/core";
import { type BlendSettings, type MemberSettings, weightOf } from "./types.js";
import { type MemberWords, wordsOf } from "./words.js";

type Weighed = MemberWords & { readonly weight: number };

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const MOST_NAMED = 3;

const listed = (names: readonly string[]): string =>
  names.slice(0, MOST_NAMED).join(", ") +
  (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");

/** Heaviest first. */
function shares(members: readonly Weighed[], nameOf: (member: Weighed) => string): string {
  const sums = new Map<string, number>();
  for (const member of members) sums.set(nameOf(member), (sums.get(nameOf(member)) ?? 0) + member.weight);
  const sorted = [...sums].sort((a, b) => b[1] - a[1]);
  const rest = sorted.slice(MOST_NAMED).reduce((sum, [, share]) => sum + share, 0);
  const named = [...sorted.slice(0, MOST_NAMED), ...(rest > 0 ? [["others", rest] as const] : [])];
  return named.map(([name, share]) => `${percent(share)} ${name}`).join("; ") || "none: it predicts the mean";
}

export function describeBlend(
  { members, suspects }: BlendSettings,
  responses: readonly string[],
  layout: Spectra,
): Description {
  const weighed = (own: readonly MemberSettings[]): Weighed[] =>
    own
      .map((member) => ({ ...wordsOf(member), weight: weightOf(member) }))
      .sort((a, b) => b.weight - a.weight);
  const blends = members.some(({ response }) => response)
    ? responses.map((name, m) => ({
        name,
        own: weighed(members.filter(({ response = m + 1 }) => response === m + 1)),
      }))
    : [{ name: responses.length > 1 ? listed(responses) : responses[0], own: weighed(members) }];
  const withMembers = blends.filter(({ own }) => own.length > 0);
  const about = (name: string): string => (blends.length > 1 ? ` for ${name}` : "");
  const suspectTable: DescriptionTable = {
    title: "Suspect reference values",
    note: "The good models agree on another value for these samples. They were kept, at this share of their weight.",
    headings: ["Response", "Sample", "Measured", "Predicted", "Weight"],
    rows: suspects.map(({ response, sample, measured, predicted, weight }) => [
      responses[response - 1] ?? response,
      sample,
      measured,
      predicted,
      weight,
    ]),
  };
  return {
    facts: blends.flatMap(({ name, own }) => [
      { label: `Kinds of model${about(name)}`, value: shares(own, ({ kind }) => kind) },
      { label: `Preprocessing${about(name)}`, value: shares(own, ({ chain }) => chain) },
      { label: `Bands${about(name)}`, value: shares(own, ({ band }) => band?.text ?? "whole axis") },
    ]),
    charts: layout.parts ? [] : withMembers.map(({ name, own }) => coverageChart(name, own, layout)),
    tables: [
      ...withMembers.map(({ name, own }) => ({
        title: `Members of the blend${about(name)}`,
        note: membersNote(own),
        headings: ["Weight", "Preprocessing", "Band", "Model"],
        rows: own.map(({ weight, chain, band, model }) => [
          `${(100 * weight).toFixed(1)}%`,
          chain,
          band?.text ?? "whole axis",
          model,
        ]),
      })),
      ...(suspects.length > 0 ? [suspectTable] : []),
    ],
  };
}

function membersNote(members: readonly Weighed[]): string {
  const rest = 1 - members.reduce((sum, { weight }) => sum + weight, 0);
  return (
    `The prediction is the weighted sum of these models' predictions${rest > 1e-9 ? `, and the mean response has the other ${(100 * rest).toFixed(1)}%` : ""}. ` +
    "Each is applied in the order of the columns. A span of counts stands for a weighted mean of some of them, which the model file lists."
  );
}

function coverageChart(name: string, members: readonly Weighed[], { x, axis }: Spectra): Chart {
  const values = new Float64Array(x.columns).map((_, k) => {
    const at = axis?.[k] ?? k + 1;
    return members.reduce(
      (sum, { band, weight }) => sum + (!band || (at >= band.from && at <= band.to) ? 100 * weight : 0),
      0,
    );
  });
  return {
    title: `Where the blend looks: ${name}`,
    note: "The share of the weight that lies with members whose band holds each point.",
    yLabel: "Weight (%)",
    series: [{ name, values }],
  };
}
