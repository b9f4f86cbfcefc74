// Starting text for settings and blocks: plain for quick fixes, or with tab stops for snippets.
import type { BlockSchema, Key } from './schema';

type Slot = (text: string) => string;
const plain: Slot = (text) => text;

/** Numbers the slots of one snippet in order. */
export function tabStops(): Slot {
  let count = 0;
  return (text) => `\${${++count}:${text.replace(/[\\$}]/g, '\\$&')}}`;
}

function valueText(name: string, { type, fallback }: Key<unknown>, slot: Slot): string {
  if (fallback !== undefined) return slot(fallback);
  if (type.options?.length) return slot(type.options[0]);
  const value = type.columns ? slot(name) : (type.valuesOf ?? type.files) ? `"${slot('')}"` : slot('');
  return type.list ? `[${value}]` : value;
}

export function settingText(name: string, key: Key<unknown>, slot = plain, width = 0): string {
  return `${name.padEnd(width)} = ${valueText(name, key, slot)}`;
}

/** With every required setting. */
export function blockText(name: string, schema: BlockSchema, slot = plain): string {
  const label = schema.label ? ` "${slot(schema.label.example)}"` : '';
  const keys = Object.entries(schema.keys).filter(([, key]) => key.required);
  const width = Math.max(...keys.map(([key]) => key.length));
  const blank = (): string => (schema.renames ? `"${slot('')}" = "${slot('')}"` : slot(''));
  const lines = keys.length > 0 ? keys.map(([key, about]) => settingText(key, about, slot, width)) : [blank()];
  return `${name}${label} {\n${lines.map((line) => `  ${line}\n`).join('')}}`;
}
