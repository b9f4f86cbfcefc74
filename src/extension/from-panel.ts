// A page shows data from anywhere, so what it sends is checked like any other input.
import { plainName } from '../report/file-name';
import { ACTIONS, type FromPanel } from '../report/messages';
import type { ControlValues } from '../report/what-if';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function isValues(value: unknown): value is ControlValues {
  return isRecord(value) && Object.values(value).every((one) => typeof one === 'string' || Number.isFinite(one));
}

export function readMessage(message: unknown): FromPanel | undefined {
  if (!isRecord(message)) return undefined;
  const { type, group, values, name, format, base64 } = message;
  const action = ACTIONS.find((known) => known === message.action);
  if (type === 'ready') return { type, group: typeof group === 'string' ? group : undefined };
  if (type === 'action' && action) return { type, action };
  if (type === 'new-model' && typeof message.kind === 'string') return { type, kind: message.kind };
  if ((type === 'what-if' || type === 'write-scenario') && isValues(values)) return { type, values };
  if (type !== 'save' || typeof name !== 'string' || typeof base64 !== 'string') return undefined;
  // The name is only a suggestion in a dialog, but it must not lead that to another folder.
  const plain = plainName(name) || 'result';
  return format === 'csv' || format === 'png' ? { type, name: plain, format, base64 } : undefined;
}
