/** What of a title or a label any system takes in a file's name. */
export function plainName(text: string, most = 80): string {
  return [...text.replace(/[^\p{L}\p{M}\p{N} ,'()_-]+/gu, ' ').trim()].slice(0, most).join('');
}

/** "weekly-North-contributions.csv" */
export function fileName(parts: readonly (string | undefined)[], ending: string): string {
  const plain = parts.map((part) => plainName(part ?? '', 60)).filter((part) => part !== '');
  return `${plain.join('-')}.${ending}`;
}
