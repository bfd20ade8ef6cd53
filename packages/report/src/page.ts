import { type Content, html, Markup } from "./markup.js";
import { STYLE } from "./style.js";

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** Names the dot nearest the pointer, and unfolds everything for printing. The page reads well without it. */
const SCRIPT = new Markup(`
const tip = document.getElementById("tip");
let lit = null;
function hover({ target, clientX, clientY }) {
  lit?.classList.remove("lit");
  lit = null;
  const plot = target.closest?.("svg");
  if (plot) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(plot.getScreenCTM().inverse());
    let nearest = 12;
    for (const dot of plot.querySelectorAll("[data-name]")) {
      const distance = Math.hypot(dot.getAttribute("cx") - x, dot.getAttribute("cy") - y);
      if (distance < nearest) [nearest, lit] = [distance, dot];
    }
  }
  tip.hidden = !lit;
  if (!lit) return;
  lit.classList.add("lit");
  tip.textContent = lit.dataset.name;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = scrollX + Math.max(0, Math.min(clientX + 10, room)) + "px";
  tip.style.top = scrollY + clientY - tip.offsetHeight - 8 + "px";
}
addEventListener("pointermove", hover);
addEventListener("pointerdown", hover);
addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("details")) folded.open = true;
});
`);

export function page(kind: string, title: string, sections: Content): Markup {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<header><p>Foldwise ${kind}</p><h1>${title}</h1></header>
<main>${sections}</main>
<div id="tip" role="tooltip" hidden></div>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
