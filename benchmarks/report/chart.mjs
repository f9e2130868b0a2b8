/** Draws the results as an SVG: a panel of bars for each scenario, each on a linear scale of its own. */
import { duration } from './format.mjs';

const margin = 20;
const headerHeight = 62;
const panelWidth = 430;
const labelWidth = 180;
const longestBar = 170;
const rowHeight = 19;

// The chart paints its own background, so it stays legible where the page's theme and the system's differ.
const style = `
  text { font-family: system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; font-size: 12px; fill: #1f2328 }
  .page { fill: #ffffff; stroke: #d1d9e0 }
  .title { font-size: 16px; font-weight: 600 }
  .heading { font-size: 13px; font-weight: 600 }
  .strong { font-weight: 600 }
  .ours { fill: #0969da }
  .floor { fill: #424a53 }
  .baseline { fill: #80b6f4 }
  .peer { fill: #afb8c1 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .page { fill: #0d1117; stroke: #3d444d }
    .ours { fill: #4493f8 }
    .floor { fill: #d1d9e0 }
    .baseline { fill: #2a5a96 }
    .peer { fill: #59636e }
  }`;

function text(x, y, content, attributes = '') {
  const escaped = content.replaceAll('`', '').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}

const labelOf = ({ contestant }) => contestant.family ?? contestant.name;

/** Each peer once, in its faster style. `rows` are fastest first. */
const bestOfEach = (rows) =>
  rows.filter((row) => row === rows.find((other) => labelOf(other) === labelOf(row)));

function panel({ title, rows }, x, y) {
  const slowest = rows.at(-1).time;
  const bars = rows.flatMap((row, index) => {
    const { role } = row.contestant;
    const top = y + 10 + index * rowHeight;
    const width = Math.max(1, Math.round((row.time / slowest) * longestBar));
    const weight = role === 'ours' ? 'class="strong"' : '';
    return [
      text(x + labelWidth - 8, top + 11, labelOf(row), `text-anchor="end" ${weight}`),
      `<rect class="${role}" x="${x + labelWidth}" y="${top}" width="${width}" height="13"/>`,
      text(x + labelWidth + width + 6, top + 11, duration(row.time), weight),
    ];
  });
  return [text(x, y, title, 'class="heading"'), ...bars];
}

export function drawChart(results) {
  const panels = results.map(({ scenario, rows }) => ({ title: scenario.title, rows: bestOfEach(rows) }));
  const shapes = [];
  // Each panel goes under the shorter of the two columns.
  const bottoms = [margin + headerHeight, margin + headerHeight];
  for (const next of panels) {
    const column = bottoms[1] < bottoms[0] ? 1 : 0;
    shapes.push(...panel(next, margin + column * panelWidth, bottoms[column]));
    bottoms[column] += next.rows.length * rowHeight + 40;
  }

  const width = 2 * (margin + panelWidth);
  const height = Math.max(...bottoms) - margin;
  const title = 'Median time for one operation: shorter is faster';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${style}\n</style>`,
    `<rect class="page" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="8"/>`,
    text(margin, margin + 12, title, 'class="title"'),
    text(
      margin,
      margin + 32,
      'Each peer is shown in the faster of its two styles. Each panel has its own linear scale.',
    ),
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
