import type { DescribeContext, Description } from "@foldwise/core";
import type { SparseFitted } from "../types.js";

const MOST_RUNS = 20;

export function selectionFacts(
  selected: SparseFitted["selected"],
  { components, responses, variables }: DescribeContext,
  byResponse: boolean,
): Description["facts"] {
  const text = (response?: number): string => {
    const indices = selected(components, response);
    return `${indices.length} of ${variables.length}${indices.length > 0 ? `: ${runs(indices, variables)}` : ""}`;
  };
  if (!byResponse || responses.length === 1) return [{ label: "Selected variables", value: text() }];
  return responses.map((name, m) => ({ label: `Selected for ${name}`, value: text(m) }));
}

/** "850–862, 900": neighbours on the axis are joined. */
function runs(indices: readonly number[], names: readonly string[]): string {
  const firsts = indices.filter((k, i) => indices[i - 1] !== k - 1);
  const lasts = indices.filter((k, i) => indices[i + 1] !== k + 1);
  const shown = firsts
    .slice(0, MOST_RUNS)
    .map((first, run) => (first === lasts[run] ? names[first] : `${names[first]}–${names[lasts[run]]}`));
  return shown.join(", ") + (firsts.length > MOST_RUNS ? ` and ${firsts.length - MOST_RUNS} more runs` : "");
}
