// Writes a picture of the graph as a Mermaid flowchart.
import { lines } from '../text.js';
import { INK, LOOKS, type Arrow, type Box, type Picture } from './picture.js';

export function toMermaid({ boxes, arrows }: Picture): string {
  const looks = new Set(boxes.map(({ look }) => look));
  const styled = (test: (arrow: Arrow) => boolean, style: string): string[] => {
    const indices = arrows.flatMap((arrow, index) => (test(arrow) ? index : []));
    return indices.length ? [`linkStyle ${indices.join(',')} ${style}`] : [];
  };
  const alarm = `stroke:${INK.fault},stroke-width:3px`;
  const statements = [
    ...boxes.map(boxOf),
    ...arrows.map(arrowOf),
    ...Array.from(looks, (look) => {
      const { fill, stroke } = LOOKS[look];
      return `classDef ${look} fill:${fill},stroke:${stroke},color:${INK.text}`;
    }),
    ...boxes.filter(({ faults }) => faults.length).map(({ id }) => `style ${id} ${alarm}`),
    ...styled(({ common }) => common, `stroke:${INK.faint}`),
    ...styled(({ faulty }) => faulty, alarm),
  ];
  return lines(['flowchart LR', ...statements.map((statement) => `  ${statement}`)]);
}

function boxOf({ id, title, details, look, faults }: Box): string {
  const label = [`<b>${escape(title)}</b>`, ...details.map(escape), ...faults].join('<br/>');
  return `${id}${look === 'select' ? `{{"${label}"}}` : `("${label}")`}:::${look}`;
}

function arrowOf({ from, to, label, line }: Arrow): string {
  return `${from.id} ${line === 'dep' ? '-->' : '-.->'}${label ? `|"${escape(label)}"|` : ''} ${to.id}`;
}

/** A label is read as HTML and as Markdown, so only what means nothing to either is left as it is. */
function escape(text: string): string {
  const special = /[^\p{L}\p{M}\p{N} .,/·…-]|^[ -]|(?<=^\d+)\.|(?<=direction) |(?<=www)\./gu;
  // Formulas and icons are looked for after entities are decoded, so an unseen space breaks them up.
  const broken = text.replace(/\$(?=\$)|:(?=fa-)/g, '$&\u200b');
  return broken.replace(special, (character) => `#${character.codePointAt(0)};`);
}
