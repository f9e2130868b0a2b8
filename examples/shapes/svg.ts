// Lays figures out in rows, all to one scale, with a frame around each group.
import { Group, shapesIn, type Figure, type Shape } from './shapes.js';
import { printable, showArea } from './text.js';

const LARGEST_SHAPE = 200;
const ROW_WIDTH = 900;
const GAP = 20;
const LINE = 18;
/** Generous for a 13px font, whose true widths only the viewer knows. */
const LETTER = 8;

interface Box {
  width: number;
  height: number;
  svg: string;
}

export function toSvg(figures: readonly Figure[]): string {
  const corners = shapesIn(figures).flatMap((shape) => shape.corners());
  const extent = largest(corners.map(({ x, y }) => Math.max(x, y)));
  const { width, height, svg } = arrange(figures, (length) => round((length / extent) * LARGEST_SHAPE));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13">
<rect width="${width}" height="${height}" fill="white"/>
${svg}
</svg>
`;
}

type Scale = (length: number) => number;

function arrange(figures: readonly Figure[], scale: Scale): Box {
  const boxes = figures.map((each) =>
    each instanceof Group ? drawGroup(each, scale) : drawShape(each, scale),
  );
  const placed: string[] = [];
  let width = 2 * GAP;
  let top = GAP;
  for (const row of rowsOf(boxes)) {
    const bottom = top + largest(row.map((box) => box.height));
    let left = GAP;
    for (const box of row) {
      placed.push(move(box.svg, left, bottom - box.height));
      left += box.width + GAP;
    }
    width = Math.max(width, left);
    top = bottom + GAP;
  }
  return { width: Math.ceil(width), height: Math.ceil(top), svg: placed.join('\n') };
}

function rowsOf(boxes: readonly Box[]): Box[][] {
  const rows: Box[][] = [];
  let used = Infinity;
  for (const box of boxes) {
    if (used + box.width > ROW_WIDTH) {
      rows.push([]);
      used = 0;
    }
    rows.at(-1)?.push(box);
    used += box.width + GAP;
  }
  return rows;
}

function drawShape(shape: Shape, scale: Scale): Box {
  const corners = shape.corners().map(({ x, y }) => ({ x: scale(x), y: scale(y) }));
  const right = largest(corners.map(({ x }) => x));
  const bottom = largest(corners.map(({ y }) => y));
  const name = label(shape.name);
  const area = label(showArea(shape.area()));
  const width = Math.max(right, name.width, area.width);
  const points = corners.map(({ x, y }) => `${x},${y}`).join(' ');
  const svg = [
    move(`<polygon points="${points}" fill="${shape.color.hex}" stroke="#333"/>`, (width - right) / 2, 0),
    `<text x="${width / 2}" y="${bottom + LINE}" text-anchor="middle">${name.svg}</text>`,
    `<text x="${width / 2}" y="${bottom + 2 * LINE}" text-anchor="middle" fill="#666">${area.svg}</text>`,
  ];
  return { width, height: bottom + 2 * LINE, svg: svg.join('\n') };
}

function drawGroup(group: Group, scale: Scale): Box {
  const inside = arrange(group.children, scale);
  const title = label(`${group.name}: ${showArea(group.area())}`);
  const width = Math.max(inside.width, title.width + 2 * GAP);
  const height = inside.height + LINE;
  const svg = [
    `<rect width="${width}" height="${height}" rx="8" fill="none" stroke="#999" stroke-dasharray="5 4"/>`,
    `<text x="${GAP}" y="${LINE + 4}" font-weight="bold">${title.svg}</text>`,
    move(inside.svg, 0, LINE),
  ];
  return { width, height, svg: svg.join('\n') };
}

function label(text: string): Omit<Box, 'height'> {
  const shown = printable(text);
  const svg = shown.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return { width: shown.length * LETTER, svg };
}

function move(svg: string, x: number, y: number): string {
  return `<g transform="translate(${round(x)} ${round(y)})">${svg}</g>`;
}

function largest(numbers: readonly number[]): number {
  return numbers.reduce((most, each) => Math.max(most, each), 0);
}

function round(length: number): number {
  return Math.round(length * 10) / 10;
}
