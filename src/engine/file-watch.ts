import { unwatchFile, watchFile } from 'node:fs';

/**
 * Tells when any of some files is changed, made, moved or deleted. It asks the disk at intervals, since the editor's
 * own watchers miss files outside the workspace, behind a link, on a network drive, or in a folder that is renamed.
 */
export class FileWatch {
  private paths = new Set<string>();
  /** Its own function, as Node tells the watchers of one path apart by that. */
  private readonly listener = (): void => this.onChange();

  constructor(
    private readonly onChange: () => void,
    private readonly everyMs = 500,
  ) {}

  /** In place of those watched so far. Call it before reading them, so that no change falls in between. */
  set(paths: readonly string[]): void {
    const wanted = new Set(paths);
    for (const path of this.paths) if (!wanted.has(path)) unwatchFile(path, this.listener);
    for (const path of wanted)
      if (!this.paths.has(path)) watchFile(path, { interval: this.everyMs, persistent: false }, this.listener);
    this.paths = wanted;
  }
}
