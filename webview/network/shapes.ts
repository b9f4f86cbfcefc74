// The SVG of one node and of one arrow.
import { svg } from '../dom';
import { LINE_HEIGHT, type Ruler } from '../figures/text';
import type { Point } from '../figures/whiskers';
import { NODE_RADIUS, type Place } from './layout';

const CLEARANCE = NODE_RADIUS + 3;

export const dashOf = (width: number): number[] => [4 + 1.5 * width, 3 + 0.5 * width];

export function nodeShape({ x, y, lines, labelSide }: Place, ruler: Ruler): SVGElement[] {
  const [width, height] = [ruler.widest(lines), lines.length * LINE_HEIGHT];
  const reach = NODE_RADIUS + 5;
  const { left, top, anchor, at } = {
    left: { left: x - reach - width, top: y - height / 2, anchor: 'end', at: x - reach },
    right: { left: x + reach, top: y - height / 2, anchor: 'start', at: x + reach },
    above: { left: x - width / 2, top: y - reach - height, anchor: 'middle', at: x },
    below: { left: x - width / 2, top: y + reach - 2, anchor: 'middle', at: x },
  }[labelSide];
  const corner = { x: Math.min(left, x - reach), y: Math.min(top, y - reach) };
  const size = {
    width: Math.max(left + width, x + reach) - corner.x,
    height: Math.max(top + height, y + reach) - corner.y,
  };
  const spans = lines.map((line, i) => svg('tspan', { x: at, y: top + (i + 0.8) * LINE_HEIGHT }, line));
  return [
    svg('rect', { ...corner, ...size, rx: 4 }),
    svg('circle', { cx: x, cy: y, r: NODE_RADIUS }),
    svg('text', { 'text-anchor': anchor }, ...spans),
  ];
}

function toward(from: Point, to: Point, distance: number): Point {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

const pair = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** The control points of a curve that bows to its own left, so that the arrow back takes another way. */
function bow(from: Point, to: Point, lane: number): [Point, Point] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const bend = (1 + lane) * Math.min(0.13, 36 / Math.hypot(dx, dy));
  const at = (share: number): Point => ({ x: from.x + share * dx + bend * dy, y: from.y + share * dy - bend * dx });
  return [at(1 / 3), at(2 / 3)];
}

/** The control points of a node's arrow to itself, on the side away from its name. */
function loop({ x, y, labelSide }: Place, lane: number): [Point, Point] {
  const away = { left: 0, above: Math.PI / 2, right: Math.PI, below: -Math.PI / 2 }[labelSide];
  const reach = 46 + 12 * lane;
  const at = (angle: number): Point => ({ x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle) });
  return [at(away - 0.7), at(away + 0.7)];
}

/** `lane` counts the earlier arrows between the same two nodes. */
export function arrowShape(from: Place, to: Place, width: number, dashed: boolean, lane: number): SVGElement[] {
  const [first, second] = from === to ? loop(from, lane) : bow(from, to, lane);
  const headLength = 6 + 1.4 * width;
  const tip = toward(to, second, CLEARANCE);
  const neck = toward(to, second, CLEARANCE + headLength);
  const [wingX, wingY] = [0.45 * (tip.y - neck.y), 0.45 * (neck.x - tip.x)];
  const wings = [1, -1].map((side) => pair({ x: neck.x + side * wingX, y: neck.y + side * wingY }));
  // Between close nodes the control point would fall inside the head, and the line would double back.
  const approach = toward(
    to,
    second,
    Math.max(Math.hypot(second.x - to.x, second.y - to.y), CLEARANCE + headLength + 2),
  );
  const d = `M${pair(toward(from, first, CLEARANCE))}C${pair(first)} ${pair(approach)} ${pair(neck)}`;
  return [
    svg('path', { class: 'reach', d }),
    svg('path', {
      class: 'shaft',
      d,
      'stroke-width': width,
      'stroke-dasharray': dashed ? dashOf(width).join(' ') : undefined,
    }),
    svg('path', { class: 'head', d: `M${pair(tip)}L${wings.join('L')}z` }),
  ];
}
