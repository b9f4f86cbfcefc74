import type { Fix } from '../common/problem';

/** The quick fix that adds a setting, such as `dates = "day-first"`, or replaces the one with its key. */
export function settingFix(setting: string): Fix {
  return { title: `Add ${setting}`, change: { setting } };
}
