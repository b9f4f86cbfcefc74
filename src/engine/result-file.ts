export function resultPathOf(specPath: string): string {
  return `${specPath.replace(/\.mspec$/i, '')}.mfit`;
}

export function previousPathOf(resultPath: string): string {
  return `${resultPath.replace(/\.mfit$/i, '')}.previous.mfit`;
}
