// The pieces that sections are made of.
import { shortenLists } from "@foldwise/core/toolkit";
import { type Content, html, type Markup } from "./markup.js";

export function section(title: string, body: Content): Markup {
  return html`<section><h2>${title}</h2>${body}</section>\n`;
}

export function note(text: Content): Markup {
  return html`<p class="note">${text}</p>`;
}

/** Side by side where there is room. */
export function panels(figures: Content): Markup {
  return html`<div class="panels">${figures}</div>`;
}

export function panel(title: string, body: Content, caption: Content): Markup {
  return html`<figure><h3>${title}</h3>${body}<figcaption>${caption}</figcaption></figure>\n`;
}

/** A chain or a method, free to wrap after each comma. */
export function spec(text: string): Markup {
  const pieces = shortenLists(text).split(/(?<=,)/);
  return html`<code>${pieces.map((piece) => html`${piece}<wbr>`)}</code>`;
}

/** The first `textColumns` columns are set flush left, and the rest as figures. */
export function table(
  head: readonly Content[],
  rows: readonly (readonly Content[])[],
  textColumns = 1,
): Markup {
  const align = (column: number): Content => column < textColumns && html` class="text"`;
  return html`<div class="scroll"><table><thead><tr>${head.map((cell, i) => html`<th${align(i)}>${cell}</th>`)}</tr></thead><tbody>${rows.map(
    (row) => html`<tr>${row.map((cell, i) => html`<td${align(i)}>${cell}</td>`)}</tr>\n`,
  )}</tbody></table></div>`;
}

export function pairs(entries: readonly (readonly [string, Content])[]): Markup {
  return html`<dl>${entries.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}
