// One panel of bars for each scenario. The picture has its own background, so it reads on any page.
import { formatNumber } from "../format.js";
import { figureOf, type Snapshot } from "../snapshot.js";
import { entrantsOf, type Heading } from "./comparison.js";

const COLUMNS = 2;
const MARGIN = 16;
const PANEL_WIDTH = 440;
const NAME_WIDTH = 200;
const LONGEST_BAR = 170;
const ROW_HEIGHT = 18;
const STYLE = [
  "text { font: 12px system-ui, sans-serif; fill: #1f2328 }",
  ".title, text.mortise { font-weight: 700 }",
  ".page { fill: #ffffff; stroke: #d1d9e0 }",
  "rect.mortise { fill: #0969da } rect.rival { fill: #8c959f } rect.floor { fill: none; stroke: #8c959f }",
  "@media (prefers-color-scheme: dark) {",
  "  text { fill: #e6edf3 } .page { fill: #0d1117; stroke: #3d444d } rect.mortise { fill: #4493f8 }",
  "}",
];

export function drawChart(results: Snapshot, scenarios: readonly Heading[]): string {
  // A row each for the title and for the gap below.
  const panelHeight = (entrantsOf(results, scenarios).length + 2) * ROW_HEIGHT;
  const width = 2 * MARGIN + COLUMNS * PANEL_WIDTH;
  const height = 2 * MARGIN + Math.ceil(scenarios.length / COLUMNS) * panelHeight;
  const panels = scenarios.flatMap((scenario, index) => [
    `<g transform="translate(${MARGIN + (index % COLUMNS) * PANEL_WIDTH} ${MARGIN + Math.floor(index / COLUMNS) * panelHeight})">`,
    ...drawPanel(results, scenario),
    "</g>",
  ]);
  const caption = "Gas for one operation; less is better. Each panel has its own scale, which starts at zero.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    "<title>Gas for one operation, by scenario and account</title>",
    "<style>",
    ...STYLE,
    "</style>",
    `<rect class="page" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="6"/>`,
    ...panels,
    `<text x="${MARGIN}" y="${height - MARGIN}">${caption}</text>`,
    "</svg>\n",
  ].join("\n");
}

function drawPanel(results: Snapshot, scenario: Heading): string[] {
  const bars = entrantsOf(results, [scenario])
    .map(({ name, role, costs }) => ({ name, role, gas: figureOf(costs.gas, scenario.id) }))
    .sort((a, b) => a.gas - b.gas);
  const most = Math.max(...bars.map(({ gas }) => gas));
  const rows = bars.flatMap(({ name, role, gas }, index) => {
    const top = (index + 1) * ROW_HEIGHT + 2;
    const length = Math.round((gas / most) * LONGEST_BAR);
    return [
      `<text class="${role}" y="${top + 10}">${escapeText(name)}</text>`,
      `<rect class="${role}" x="${NAME_WIDTH}" y="${top}" width="${length}" height="12"/>`,
      `<text class="${role}" x="${NAME_WIDTH + length + 5}" y="${top + 10}">${formatNumber(gas)}</text>`,
    ];
  });
  return [`<text class="title" y="12">${escapeText(scenario.title)}</text>`, ...rows];
}

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
