/**
 * A notification turns `[x](command:...)` into a link that runs the command, and has no way to escape it. Names and
 * values come from other people's files, so a zero-width space breaks the pattern.
 */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}
