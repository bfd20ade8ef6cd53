import type { SearchResult } from "@foldwise/validate";
import { note, section, spec, table } from "../blocks.js";
import { counted, figure, percent } from "../format.js";
import { type Content, html } from "../markup.js";
import type { Study } from "../study.js";

const [UNFOLDED, MOST_RANKED, MOST_FAILED] = [10, 200, 50];

function ranking({ candidates, responses, curves }: SearchResult): Content {
  const classifies = candidates.some(({ balancedAccuracy }) => balancedAccuracy !== null);
  const varied = new Set(candidates.map(({ method }) => method)).size > 1;
  const score = classifies
    ? "Balanced accuracy"
    : (curves ?? responses).length > 1
      ? "Relative error"
      : "RMSECV";
  const head = ["Rank", varied ? "Preprocessing → method" : "Preprocessing", "Components", score];
  const rows = candidates
    .slice(0, MOST_RANKED)
    .map((candidate, index) => [
      index + 1,
      [
        spec(candidate.preprocess),
        varied && [" → ", spec(candidate.method)],
        candidate.warnings.length > 0 && note(candidate.warnings[0].message),
      ],
      candidate.label ?? candidate.components,
      candidate.balancedAccuracy === null ? figure(candidate.rmsecv) : percent(candidate.balancedAccuracy),
    ]);
  return [
    table(head, rows.slice(0, UNFOLDED), 2),
    rows.length > UNFOLDED &&
      html`<details><summary>Ranks ${UNFOLDED + 1} to ${rows.length} of ${candidates.length}</summary>${table(head, rows.slice(UNFOLDED), 2)}</details>`,
  ];
}

function failures({ failed }: SearchResult): Content {
  if (failed.length === 0) return null;
  const rows = failed
    .slice(0, MOST_FAILED)
    .map(({ preprocess, method, error }) => [[spec(preprocess), " → ", spec(method)], error]);
  const listed = failed.length > rows.length && `; the first ${rows.length} are listed`;
  return html`<h3>${counted(failed.length, "candidate")} failed${listed}</h3>${table(["Candidate", "Reason"], rows, 2)}`;
}

export function searchSection({ search }: Study): Content {
  if (!search) return null;
  return section("Search", [
    note([
      `${counted(search.candidates.length, "candidate")} ranked on the same folds (${search.split}). Small differences may be chance.`,
      !search.nested &&
        !search.test &&
        " For an error free of this choice, use nested cross-validation or a test set.",
    ]),
    ranking(search),
    failures(search),
  ]);
}
