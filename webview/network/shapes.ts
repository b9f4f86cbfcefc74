// The SVG of one node and of one arrow.
import { svg } from '../dom';
import { LINE_HEIGHT } from '../figures/text';
import type { Point } from '../figures/whiskers';
import { NODE_RADIUS, type Place, TAG_PADDING } from './layout';

/** Between an arrow's end and its node. */
const GAP = 3;

export const dashOf = (width: number): number[] => [4 + 1.5 * width, 3 + 0.5 * width];

/** Half the width and half the height of a node that holds its name. */
function tagReach({ labelWidth, lines }: Place): Point {
  return { x: labelWidth / 2 + TAG_PADDING, y: (lines.length * LINE_HEIGHT + TAG_PADDING) / 2 + 1 };
}

export function nodeShape(place: Place): SVGElement[] {
  const { x, y, lines, labelSide, labelWidth: width } = place;
  const height = lines.length * LINE_HEIGHT;
  const reach = NODE_RADIUS + 5;
  const { left, top, anchor, at } = {
    left: { left: x - reach - width, top: y - height / 2, anchor: 'end', at: x - reach },
    right: { left: x + reach, top: y - height / 2, anchor: 'start', at: x + reach },
    above: { left: x - width / 2, top: y - reach - height, anchor: 'middle', at: x },
    below: { left: x - width / 2, top: y + reach - 2, anchor: 'middle', at: x },
    inside: { left: x - width / 2, top: y - height / 2, anchor: 'middle', at: x },
  }[labelSide];
  const spans = lines.map((line, i) =>
    svg('tspan', { x: at, y: top + (i + 0.8) * LINE_HEIGHT }, i < lines.length - 1 ? `${line} ` : line),
  );
  const name = svg('text', { 'text-anchor': anchor }, ...spans);
  if (labelSide === 'inside') {
    const half = tagReach(place);
    return [
      svg('rect', { class: 'tag', x: x - half.x, y: y - half.y, width: 2 * half.x, height: 2 * half.y, rx: 6 }),
      name,
    ];
  }
  const corner = { x: Math.min(left, x - reach), y: Math.min(top, y - reach) };
  const size = {
    width: Math.max(left + width, x + reach) - corner.x,
    height: Math.max(top + height, y + reach) - corner.y,
  };
  return [svg('rect', { ...corner, ...size, rx: 4 }), svg('circle', { cx: x, cy: y, r: NODE_RADIUS }), name];
}

const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y) || 1;

function toward(from: Point, to: Point, length: number): Point {
  const share = length / distance(from, to);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

/** Where the way to `other` leaves a node. */
function rim(node: Place, other: Point): Point {
  if (node.labelSide !== 'inside') return toward(node, other, NODE_RADIUS + GAP);
  const half = tagReach(node);
  const share = Math.min((half.x + GAP) / Math.abs(other.x - node.x), (half.y + GAP) / Math.abs(other.y - node.y));
  return toward(node, other, share * distance(node, other));
}

/** The control point of a curve that bows to its own left, so that the arrow back takes another way. */
function bow(from: Point, to: Point, lane: number, centre?: Point): Point {
  const [dx, dy, length] = [to.x - from.x, to.y - from.y, distance(from, to)];
  // In a ring it also leans to the middle, or it would run through the nodes between its ends.
  const inward = toward(from, centre ?? from, 1);
  const lean = ((inward.x - from.x) * dy - (inward.y - from.y) * dx) / length;
  const bend = (1 + lane) * Math.min(0.16, 44 / length) + 0.34 * lean;
  return { x: from.x + dx / 2 + bend * dy, y: from.y + dy / 2 - bend * dx };
}

type Course = [start: Point, first: Point, second: Point, tip: Point];

function between(from: Place, to: Place, lane: number): Course {
  const aim = bow(from, to, lane, from.centre);
  const [start, tip] = [rim(from, aim), rim(to, aim)];
  const control = bow(start, tip, lane, from.centre);
  // The same parabola, written as a cubic.
  const [first, second] = [start, tip].map((end) => toward(end, control, (2 / 3) * distance(end, control)));
  return [start, first, second, tip];
}

/** A node's arrow to itself, on the side away from its name. */
function loop(node: Place, lane: number): Course {
  const away = { left: 0, above: Math.PI / 2, right: Math.PI, below: -Math.PI / 2, inside: -Math.PI / 2 }[
    node.labelSide
  ];
  const reach = 52 + 12 * lane;
  const [first, second] = [away - 0.6, away + 0.6].map((angle) => ({
    x: node.x + reach * Math.cos(angle),
    y: node.y + reach * Math.sin(angle),
  }));
  return [rim(node, first), first, second, rim(node, second)];
}

const pair = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** `lane` counts the earlier arrows between the same two nodes. */
export function arrowShape(from: Place, to: Place, width: number, dashed: boolean, lane: number): SVGElement[] {
  const [start, first, second, tip] = from === to ? loop(from, lane) : between(from, to, lane);
  const neck = toward(tip, second, Math.min(6 + 1.4 * width, 0.9 * distance(tip, second)));
  const [wingX, wingY] = [0.45 * (tip.y - neck.y), 0.45 * (neck.x - tip.x)];
  const wings = [1, -1].map((side) => pair({ x: neck.x + side * wingX, y: neck.y + side * wingY }));
  const d = `M${pair(start)}C${pair(first)} ${pair(second)} ${pair(neck)}`;
  const dashes = dashed ? dashOf(width).join(' ') : undefined;
  return [
    svg('path', { class: 'reach', d }),
    svg('path', { class: 'shaft', d, 'stroke-width': width, 'stroke-dasharray': dashes }),
    svg('path', { class: 'head', d: `M${pair(tip)}L${wings.join('L')}z` }),
  ];
}
