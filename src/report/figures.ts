// A figure holds no numbers. It names a table of the report and the columns to draw, so every figure has its table.
import * as z from 'zod';

const cell = z.union([z.string(), z.number(), z.boolean(), z.null()]);
const column = z.string();

/** Lets the reader choose which rows are drawn: those whose `column` has the chosen value. */
const picker = z.object({
  column,
  label: z.string(),
  /** The choices in order, which may include some with no rows. By default, the values in the table. */
  options: z.array(cell).optional(),
  /** By default, the first choice. */
  initial: cell.optional(),
});

/** A slider that hides the rows whose `column` is below it. Rows with no value stay. */
const threshold = z.object({
  column,
  label: z.string(),
  min: z.number(),
  max: z.number(),
  step: z.number().positive(),
  initial: z.number(),
});

const base = z.object({
  title: z.string(),
  /** How to read it. */
  caption: z.string().optional(),
  table: z.string(),
  /** Only the rows with these values belong to the figure. */
  where: z.record(column, cell).optional(),
  pickers: z.array(picker).optional(),
  threshold: threshold.optional(),
  /** Where a picker chooses among unlike quantities: the column that holds each one's format, such as "percent". */
  formats: column.optional(),
  /** Said in place of an empty picture. */
  empty: z.string().optional(),
});

const interval = { lower: column.optional(), upper: column.optional() };

/** A labelled rule across the plot, at a value of one axis. */
const mark = z.object({ axis: z.enum(['x', 'y']), at: z.union([z.string(), z.number()]), label: z.string() });

/** Bands over time, curves, traces, densities and stacked areas. A text `x` is drawn in row order. */
const lines = base.extend({
  type: z.literal('lines'),
  x: column,
  /** The title of the y axis. The x axis takes its column's label. */
  axis: z.string(),
  layers: z.array(z.object({ y: column, ...interval, style: z.enum(['line', 'dashed', 'points', 'area']).optional() })),
  /** Draws every layer once for each value of this column. */
  series: column.optional(),
  /** Piles the `area` layers on each other. */
  stacked: z.boolean().optional(),
  marks: z.array(mark).optional(),
});

/** An estimate and its interval for each label. */
const intervals = base.extend({
  type: z.literal('intervals'),
  label: column,
  value: column,
  ...interval,
  series: column.optional(),
  /** The value that means no effect. */
  reference: z.number().optional(),
});

const bars = base.extend({
  type: z.literal('bars'),
  label: column,
  value: column,
  ...interval,
  series: column.optional(),
  stacked: z.boolean().optional(),
});

/** Steps from a running total. Rows whose `total` is true are drawn from zero; an interval is that of the step. */
const waterfall = base.extend({
  type: z.literal('waterfall'),
  label: column,
  value: column,
  ...interval,
  total: column,
});

const scatter = base.extend({
  type: z.literal('scatter'),
  x: column,
  y: column,
  label: column.optional(),
  series: column.optional(),
  marks: z.array(mark).optional(),
});

/** Numbers on a scale, which diverges from zero where both signs occur, or text as categories. */
const heatmap = base.extend({ type: z.literal('heatmap'), x: column, y: column, value: column, ...interval });

const flows = base.extend({ type: z.literal('flows'), from: column, to: column, value: column, ...interval });

const network = base.extend({
  type: z.literal('network'),
  nodes: z.array(z.string()),
  from: column,
  to: column,
  /** Its sign colours an arrow, and its size sets the width. */
  value: column,
  ...interval,
  /** What the two signs mean, for the legend. */
  positive: z.string(),
  negative: z.string(),
  /** Drawn for a clicked arrow, from the rows that agree with the arrow's row in the `match` columns. */
  detail: z.object({ match: z.array(column), figure: lines }).optional(),
});

export const figure = z.discriminatedUnion('type', [
  lines,
  intervals,
  bars,
  waterfall,
  scatter,
  heatmap,
  flows,
  network,
]);

export type Figure = z.infer<typeof figure>;
export type FigureOf<Type extends Figure['type']> = Extract<Figure, { type: Type }>;
export type Picker = z.infer<typeof picker>;
export type Mark = z.infer<typeof mark>;
