// Where the nodes of a network stand. Every name gets a place of its own, so that no two overlap.
import { type SimulationNodeDatum, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { clamp } from '../../src/common/numbers';
import { LINE_HEIGHT, type Ruler } from '../figures/text';
import type { Point } from '../figures/whiskers';

export const NODE_RADIUS = 8;
export const TAG_PADDING = 5;
/** Between the tags of a large network, for the arrows. */
const ALLEY = 30;
export const MOST_IN_A_RING = 24;

export interface Place extends Point {
  readonly lines: readonly string[];
  readonly labelWidth: number;
  readonly labelSide: 'left' | 'right' | 'above' | 'below' | 'inside';
  /** The middle of the ring, for a node that stands in a crowded one. */
  readonly centre?: Point;
}

export interface Layout {
  readonly places: readonly Place[];
  readonly height: number;
}

/** Clockwise from the top. A narrow page stretches the ring into an upright oval. */
export function ringLayout(names: readonly string[], width: number, ruler: Ruler): Layout {
  const count = names.length;
  const labels = names.map((name) => ruler.wrap(name, clamp(0.25 * width, 80, 200), width < 560 ? 3 : 2));
  const labelHeight = LINE_HEIGHT * Math.max(...labels.map((lines) => lines.length));
  const across = clamp(width / 2 - ruler.widest(labels.flat()) - NODE_RADIUS - 10, 40, 110 + 12 * count);
  const down = Math.max(clamp(across, 90, Math.max(90, 40 + 8 * count)), (count * (labelHeight + 4)) / 2.7);
  const margin = labelHeight + NODE_RADIUS + 12;
  const places = labels.map((lines, i): Place => {
    const turn = i / count;
    // Partway between even angles and even heights: near the poles, even angles would pile the names up.
    const evenness = count > 8 ? 0.55 : 0;
    const level = (1 - evenness) * -Math.cos(2 * Math.PI * turn) + evenness * (1 - 4 * Math.abs(turn - 0.5));
    const x = width / 2 + (turn < 0.5 ? 1 : -1) * across * Math.sqrt(Math.max(0, 1 - level ** 2));
    const labelSide = turn === 0 ? 'above' : turn === 0.5 ? 'below' : turn < 0.5 ? 'right' : 'left';
    return {
      x,
      y: margin + down * (1 + level),
      lines,
      labelWidth: ruler.widest(lines),
      labelSide,
      centre: count > 6 ? { x: width / 2, y: margin + down } : undefined,
    };
  });
  return { places, height: Math.max(...places.map(({ y }) => y)) + margin };
}

/** Positions in the unit square that keep linked nodes near each other. They are the same every time. */
export function settle(count: number, pairs: readonly (readonly [number, number])[]): Point[] {
  const nodes = Array.from({ length: count }, (): SimulationNodeDatum => ({}));
  forceSimulation(nodes)
    .force('links', forceLink(pairs.map(([source, target]) => ({ source, target }))))
    .force('apart', forceManyBody().strength(-60))
    .force('x', forceX())
    .force('y', forceY())
    .stop()
    .tick(200);
  // Ranks spread a dense core over the whole picture.
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    const order = nodes.toSorted((a, b) => (a[axis] ?? 0) - (b[axis] ?? 0));
    return nodes.map((node) => (order.indexOf(node) + 0.5) / count);
  });
  return xs.map((x, i) => ({ x, y: ys[i] }));
}

/** Moves each settled node to the nearest free cell of a staggered grid, and draws it as a tag that holds its name. */
export function spreadLayout(names: readonly string[], settled: readonly Point[], width: number, ruler: Ruler): Layout {
  const around = 2 * TAG_PADDING + ALLEY;
  const columns = Math.max(2, Math.floor((width + ALLEY) / (clamp(ruler.widest(names), 40, 100) + around) - 0.5));
  const cellWidth = (width + ALLEY - 4) / (columns + 0.5);
  const labels = names.map((name) => ruler.wrap(name, cellWidth - around, 3));
  const cellHeight = LINE_HEIGHT * Math.max(...labels.map((lines) => lines.length)) + around;
  const rows = Math.max(7, Math.ceil((1.2 * names.length) / columns));
  const free = Array.from({ length: rows * columns }, (_, cell) => {
    const row = Math.floor(cell / columns);
    return { x: ((cell % columns) + 0.5 + (row % 2) / 2) * cellWidth - ALLEY / 2 + 2, y: (row + 0.7) * cellHeight };
  });
  const height = (rows + 0.2) * cellHeight;
  const places = settled.map(({ x, y }, i): Place => {
    const distances = free.map((cell) => Math.hypot(cell.x - x * width, cell.y - y * height));
    const [cell] = free.splice(distances.indexOf(Math.min(...distances)), 1);
    return { ...cell, lines: labels[i], labelWidth: ruler.widest(labels[i]), labelSide: 'inside' };
  });
  return { places, height };
}
