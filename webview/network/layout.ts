// Where the nodes of a network stand. Every name gets a place of its own, so that no two overlap.
import { type SimulationNodeDatum, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { clamp } from '../figures/scene';
import { LINE_HEIGHT, type Ruler } from '../figures/text';
import type { Point } from '../figures/whiskers';

export const NODE_RADIUS = 8;
export const MOST_IN_A_RING = 24;

export interface Place extends Point {
  readonly lines: readonly string[];
  readonly labelSide: 'left' | 'right' | 'above' | 'below';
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
  const down = Math.max(clamp(across, 110, 90 + 9 * count), (count * (labelHeight + 4)) / 2.7);
  const margin = labelHeight + NODE_RADIUS + 12;
  const places = labels.map((lines, i): Place => {
    const turn = i / count;
    // Partway between even angles and even heights: near the poles, even angles would pile the names up.
    const evenness = count > 8 ? 0.55 : 0;
    const level = (1 - evenness) * -Math.cos(2 * Math.PI * turn) + evenness * (1 - 4 * Math.abs(turn - 0.5));
    const x = width / 2 + (turn < 0.5 ? 1 : -1) * across * Math.sqrt(Math.max(0, 1 - level ** 2));
    const labelSide = turn === 0 ? 'above' : turn === 0.5 ? 'below' : turn < 0.5 ? 'right' : 'left';
    return { x, y: margin + down * (1 + level), lines, labelSide };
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

/** Moves each settled node to the nearest free cell of a staggered grid, whose cells have room for a name. */
export function spreadLayout(names: readonly string[], settled: readonly Point[], width: number, ruler: Ruler): Layout {
  const columns = Math.max(2, Math.floor(width / clamp(ruler.widest(names) + 12, 72, width < 560 ? 96 : 124) - 0.5));
  const cellWidth = width / (columns + 0.5);
  const labels = names.map((name) => ruler.wrap(name, cellWidth - 8));
  const cellHeight = LINE_HEIGHT * Math.max(...labels.map((lines) => lines.length)) + 2 * NODE_RADIUS + 26;
  const rows = Math.max(7, Math.ceil((1.2 * names.length) / columns));
  const free = Array.from({ length: rows * columns }, (_, cell) => {
    const row = Math.floor(cell / columns);
    return { x: ((cell % columns) + 0.5 + (row % 2) / 2) * cellWidth, y: row * cellHeight + 4 * NODE_RADIUS };
  });
  const height = rows * cellHeight + NODE_RADIUS;
  const places = settled.map(({ x, y }, i): Place => {
    const distances = free.map((cell) => Math.hypot(cell.x - x * width, cell.y - y * height));
    const [cell] = free.splice(distances.indexOf(Math.min(...distances)), 1);
    return { ...cell, lines: labels[i], labelSide: 'below' };
  });
  return { places, height };
}
