// A `.mfit` file may come from anyone, so its content is checked before it is shown.
import * as z from 'zod';
import { figure } from './figures';
import { checkReferences } from './items';
import type { Provenance, Report, State } from './report';
import { COLUMN_FORMATS, type Cell } from './table';

/** By hand, since a table may have millions. JSON output shows a number that is not finite as null. */
const isCell = (value: unknown): boolean => value === null || ['string', 'number', 'boolean'].includes(typeof value);

const column = z.object({
  name: z.string(),
  label: z.string(),
  format: z.enum(COLUMN_FORMATS),
  values: z.union([
    z.instanceof(Float64Array),
    z.custom<Cell[]>((cells) => Array.isArray(cells) && cells.every(isCell)),
  ]),
});

const table = z
  .object({
    name: z.string(),
    title: z.string(),
    caption: z.string().optional(),
    bulky: z.boolean().optional(),
    columns: z.array(column),
  })
  .refine(
    ({ columns }) => columns.every(({ values }) => values.length === columns[0].values.length),
    'columns differ in length',
  );

const item = z.union([
  z.object({ type: z.literal('table'), table: z.string() }),
  z.object({
    type: z.literal('text'),
    text: z.string(),
    next: z.object({ kind: z.string(), label: z.string() }).optional(),
  }),
  figure,
]);

/** An interval may have no end. */
const bound = z.custom<number>((value) => typeof value === 'number').optional();

const headlineFigure = z.object({
  label: z.string(),
  estimate: z.number(),
  lower: bound,
  upper: bound,
  format: z.enum(['number', 'integer', 'percent', 'money']),
  signed: z.boolean().optional(),
});

const check = z.object({
  verdict: z.enum(['good', 'caution', 'bad']),
  title: z.string(),
  text: z.string(),
  weight: z.number().optional(),
});

const reportSchema: z.ZodType<Report> = z.object({
  headline: z.array(headlineFigure).optional(),
  decisions: z.array(z.object({ subject: z.string(), verdict: z.string() })).optional(),
  naming: z.object({ labels: z.array(z.tuple([z.string(), z.string()])), currency: z.string().optional() }).optional(),
  findings: z.array(z.string()),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  checks: z.array(check),
  summary: z.record(z.string(), z.custom<Cell>(isCell)),
  tables: z.array(table),
  main: figure.optional(),
  sections: z.array(z.object({ title: z.string(), items: z.array(item) })),
});

/** Throws unless it is a report whose figures all have their data. */
export function validReport(value: unknown): Report {
  const report = reportSchema.parse(value);
  checkReferences(report);
  return report;
}

export const provenanceSchema: z.ZodType<Provenance> = z.object({
  formatVersion: z.int().positive(),
  productVersion: z.string(),
  model: z.string(),
  title: z.string(),
  seed: z.number(),
  spec: z.string(),
  data: z.array(z.object({ file: z.string(), sha256: z.string(), bytes: z.number() })),
});

export const stateSchema: z.ZodType<State> = z.object({ version: z.number(), value: z.unknown() });

export const groupNamesSchema = z.array(z.string());
