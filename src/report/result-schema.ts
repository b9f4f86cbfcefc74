// A `.mfit` file may come from anyone, so its content is checked before it is shown.
import * as z from 'zod';
import { cell, figure } from './figures';
import type { Provenance, Report, State } from './report';
import { COLUMN_FORMATS } from './table';

/** JSON output shows a number that is not finite as null. */
const anyCell = z.union([cell, z.custom<number>((value) => typeof value === 'number')]);

const column = z.object({
  name: z.string(),
  label: z.string(),
  format: z.enum(COLUMN_FORMATS),
  values: z.union([z.instanceof(Float64Array), z.array(anyCell)]),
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
  z.object({ type: z.literal('text'), text: z.string() }),
  figure,
]);

export const reportSchema: z.ZodType<Report> = z.object({
  findings: z.array(z.string()),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  checks: z.array(z.object({ verdict: z.enum(['good', 'caution', 'bad']), title: z.string(), text: z.string() })),
  summary: z.record(z.string(), anyCell),
  tables: z.array(table),
  main: figure.optional(),
  sections: z.array(z.object({ title: z.string(), items: z.array(item) })),
});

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
