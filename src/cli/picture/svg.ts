// Renders a picture of the graph as SVG, through the optional peer `@viz-js/viz`.
import { append } from '../../graph/walk.js';
import { WrongCall } from '../command.js';
import { toDot } from './dot.js';
import type { Box, Picture } from './picture.js';

export async function toSvg(picture: Picture): Promise<string> {
  const viz = await import('@viz-js/viz').catch((error: NodeJS.ErrnoException) => {
    if (!error.code?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new WrongCall(
      'SVG needs Graphviz. Run "npm install --save-dev @viz-js/viz", or give --format dot to a Graphviz of your own.',
    );
  });
  const svg = (await viz.instance()).renderString(toDot(folded(picture)), { format: 'svg' });
  // Graphviz has measured the text in Helvetica, and these fonts have the same widths.
  return svg.replace(/(<text [^>]*font-family=")[^"]*/g, '$1Helvetica,Arial,Liberation Sans,sans-serif');
}

/** Arrows from all over to one logger would cross everything else, so its users name it instead. */
function folded(picture: Picture): Picture {
  const uses = new Map<Box, string[]>();
  for (const { from, to, common } of picture.arrows) if (common) append(uses, from, to.title);
  const boxes = picture.boxes.map((box) =>
    uses.has(box) ? { ...box, details: [...box.details, `uses ${uses.get(box)!.join(', ')}`] } : box,
  );
  return { ...picture, boxes, arrows: picture.arrows.filter(({ common }) => !common) };
}
