import { Markup } from "./markup.js";

export const STYLE = new Markup(`
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 1000px; margin: 0 auto; padding: 28px 20px 48px; color: #1d2630; background: #fff;
  font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
header p { margin: 0; color: #0072b2; font-size: 12px; font-weight: 600; letter-spacing: .08em; text-transform: uppercase; }
h1 { margin: 2px 0 6px; font-size: 28px; line-height: 1.2; }
h2 { margin: 32px 0 12px; padding-bottom: 4px; border-bottom: 1px solid #d5dbe1; font-size: 19px; }
h3 { margin: 12px 0 4px; font-size: 15px; }
h2, h3 { break-after: avoid; }
p { margin: 8px 0; }
code, pre { font: 13px/1.5 ui-monospace, Consolas, monospace; }
pre { margin: 0 0 12px; padding: 10px 12px; border-radius: 6px; background: #f3f6f8; white-space: pre-wrap; }
.note, figcaption, .legend, .card p { color: #55616d; font-size: 13px; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 12px; margin: 16px 0; }
.card { min-width: 0; padding: 12px 14px; border-radius: 6px; background: #f3f6f8; }
.card h3, .card p { margin: 0; font-size: 13px; }
.card b { display: block; font-size: 26px; }
.panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 320px), 1fr)); gap: 16px 32px; }
figure { min-width: 0; margin: 0; }
figure h3 { margin-top: 0; }
figure, .card, tr { break-inside: avoid; }
svg { display: block; width: 100%; height: auto; overflow: visible; }
svg text { fill: #55616d; font-size: 12px; text-anchor: middle; }
svg .label { fill: #1d2630; font-size: 13px; }
svg .tag { fill: #1d2630; stroke: #fff; stroke-width: 3; paint-order: stroke; }
svg .end { text-anchor: end; }
.grid { stroke: #e9edf0; }
.axis { fill: none; stroke: #8793a0; }
.rule { stroke: #39444f; stroke-dasharray: 4 3; }
.line { fill: none; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
.many .line { stroke-width: .8; stroke-opacity: .8; }
.band { fill: #8793a0; fill-opacity: .18; }
.lit { fill-opacity: 1; stroke: #1d2630; stroke-width: 2; }
.legend { margin: 2px 0; text-align: center; }
.legend span { display: inline-block; max-width: 100%; margin: 0 5px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 4px; border-radius: 5px; }
.legend .step { width: 16px; margin: 0; border-radius: 0; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid #e9edf0; text-align: right; vertical-align: top; }
th { border-color: #8793a0; vertical-align: bottom; }
.text { text-align: left; }
.cell { display: block; margin: -4px -8px; padding: 4px 8px; }
.warnings { padding: 10px 14px 10px 32px; border-left: 4px solid #e69f00; background: #fdf6e7; }
dl { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: 4px 20px; margin: 0; font-size: 14px; }
dl + .panels { margin-top: 20px; }
dt { min-width: 0; color: #55616d; }
dd { margin: 0; }
summary { margin: 8px 0; color: #0072b2; cursor: pointer; }
#tip { position: absolute; width: max-content; max-width: 90vw; padding: 2px 8px; border-radius: 4px; color: #fff;
  background: #1d2630; font-size: 13px; pointer-events: none; }
@media screen and (max-width: 440px) {
  body { padding: 16px 12px; }
  table, td code { font-size: 11.5px; }
  th, td { padding: 4px 3px; }
  .cell { margin: -4px -3px; padding: 4px 3px; }
  svg text { font-size: 13.5px; }
  svg .label { font-size: 15px; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 13px; }
  .panels { grid-template-columns: 1fr 1fr; }
  .cards { grid-template-columns: none; grid-auto-columns: 1fr; grid-auto-flow: column; }
  .scroll { overflow: visible; }
  table, dl, code, pre, .note, figcaption, .legend, .card p { font-size: 11px; }
  #tip { display: none; }
}
@page { margin: 16mm; }
`);
