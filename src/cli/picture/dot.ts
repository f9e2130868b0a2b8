// Writes a picture of the graph in Graphviz's DOT language.
import { lines } from '../text.js';
import { INK, LOOKS, type Arrow, type Box, type Picture } from './picture.js';

type Attributes = Record<string, string | number | false | undefined>;

const LINES = { dep: undefined, choice: 'dashed', lazy: 'dotted' };
const IN_LEGEND = ['singleton', 'scoped', 'flyweight', 'transient', 'select'] as const;

export function toDot(picture: Picture): string {
  const font = { fontname: 'Helvetica', fontcolor: INK.text };
  const graph = {
    ...font,
    rankdir: 'LR',
    bgcolor: 'white',
    pad: 0.3,
    nodesep: 0.18,
    ranksep: 0.7,
    // More passes leave fewer crossings, but on a large graph each takes seconds.
    mclimit: picture.boxes.length < 150 && 8,
    outputorder: 'edgesfirst',
    label: legendOf(picture),
  };
  const statements = [
    `graph${list(graph)}`,
    `node${list({ ...font, shape: 'box', style: 'rounded,filled', fontsize: 15, margin: '0.16,0.05', penwidth: 1.2 })}`,
    `edge${list({ ...font, fontcolor: INK.detail, fontsize: 11, color: INK.arrow, arrowsize: 0.7 })}`,
    ...picture.boxes.map(boxOf),
    // Faint arrows go first, so that the others are drawn over them.
    ...picture.arrows.toSorted((a, b) => Number(b.common) - Number(a.common)).map(arrowOf),
  ];
  return lines(['digraph services {', ...statements.map((statement) => `  ${statement};`), '}']);
}

function boxOf({ id, title, details, look, faults }: Box): string {
  const rows = [
    `<B>${escape(title)}</B>`,
    ...details.map((detail) => small(escape(detail), INK.detail)),
    ...faults.map((code) => small(`<B>${code}</B>`, INK.fault)),
  ];
  const cells = rows.map((row) => `<TR><TD>${row}</TD></TR>`).join('');
  return `${id}${list({
    label: `<<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="1">${cells}</TABLE>>`,
    fillcolor: LOOKS[look].fill,
    color: faults.length ? INK.fault : LOOKS[look].stroke,
    penwidth: faults.length > 0 && 2.5,
    style: look === 'missing' && 'rounded,filled,dashed',
  })}`;
}

function arrowOf({ from, to, label, line, faulty, common }: Arrow): string {
  return `${from.id} -> ${to.id}${list({
    label: label && `<${escape(label)}>`,
    style: LINES[line],
    color: faulty ? INK.fault : common && INK.faint,
    penwidth: faulty ? 2.2 : line === 'lazy' && 1.6,
    weight: line === 'choice' && 4,
  })}`;
}

function legendOf({ boxes, caption }: Picture): string | undefined {
  const looks = new Set(boxes.map(({ look }) => look));
  const cells = IN_LEGEND.filter((look) => looks.has(look)).map((look) => {
    const { fill, stroke } = LOOKS[look];
    return `<TD BORDER="1" WIDTH="76" COLOR="${stroke}" BGCOLOR="${fill}">${small(look, INK.text)}</TD>`;
  });
  if (caption) cells.push(`<TD WIDTH="90">${small(`<B>${caption}</B>`, INK.fault)}</TD>`);
  if (!cells.length) return undefined;
  return `<<TABLE BORDER="0" CELLSPACING="10" CELLPADDING="4"><TR>${cells.join('')}</TR></TABLE>>`;
}

function small(markup: string, colour: string): string {
  return `<FONT POINT-SIZE="11" COLOR="${colour}">${markup}</FONT>`;
}

/** Labels are markup, which DOT takes unquoted. */
function list(attributes: Attributes): string {
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => `${name}=${name === 'label' ? value : `"${value}"`}`);
  return pairs.length ? ` [${pairs.join(', ')}]` : '';
}

/** Graphviz expands `\N` and its like in markup too. */
function escape(text: string): string {
  return text.replaceAll('\\', '\\\\').replace(/[&<>"'[\]]/g, (character) => `&#${character.charCodeAt(0)};`);
}
