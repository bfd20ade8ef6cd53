import { warningsForCount } from "@foldwise/validate/toolkit";
import { section } from "../blocks.js";
import { type Content, html } from "../markup.js";
import type { Study } from "../study.js";

const MOST_LISTED = 100;

export function warningsSection({ warnings = [], search, validation, model, countBy }: Study): Content {
  const all = [...warnings, ...(search?.warnings ?? []), ...validation.warnings, ...model.warnings];
  const relevant = warningsForCount(all, { model, countBy });
  const messages = [...new Set(relevant.map(({ message }) => message))];
  if (messages.length === 0) return null;
  const listed = messages.slice(0, MOST_LISTED);
  if (messages.length > MOST_LISTED) listed.push(`And ${messages.length - MOST_LISTED} more.`);
  return section(
    "Warnings",
    html`<ul class="warnings">${listed.map((message) => html`<li>${message}</li>`)}</ul>`,
  );
}
