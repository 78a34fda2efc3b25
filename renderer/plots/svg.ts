import { select } from 'd3';
import type { Scene, Shape } from '../../views/plots/scene.ts';

function attributesOf(shape: Shape): Record<string, string | number | undefined> {
  if (shape.type === 'text') {
    const { x, y, size, fill, anchor, upright } = shape;
    const transform = upright ? `rotate(-90 ${x} ${y})` : undefined;
    return { x, y, fill, transform, 'font-size': size, 'text-anchor': anchor };
  }
  return {
    d: shape.path,
    fill: shape.fill ?? 'none',
    stroke: shape.stroke,
    opacity: shape.opacity,
    'stroke-width': shape.width,
    'stroke-dasharray': shape.dash?.join(' ') || undefined,
    'data-run': shape.runId,
  };
}

/** Replaces what an SVG element holds. Users' words go in as text nodes, never as markup. */
export function paintSvg(element: SVGSVGElement, { width, height, shapes }: Scene): void {
  element.replaceChildren();
  const svg = select(element)
    .attr('width', width)
    .attr('height', height)
    .attr('viewBox', `0 0 ${width} ${height}`)
    .attr('stroke-linejoin', 'round');
  for (const shape of shapes) {
    const node = svg.append(shape.type);
    for (const [name, value] of Object.entries(attributesOf(shape))) node.attr(name, value ?? null);
    if (shape.type === 'text') node.text(shape.text);
  }
}
