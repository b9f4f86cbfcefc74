import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { FileSystem } from '../tools/guard';

/** The file system that `sample` lies in, by the paths of its URIs. */
export function fileSystemOf(sample: vscode.Uri): FileSystem {
  const { fs } = vscode.workspace;
  const at = (path: string): vscode.Uri => sample.with({ path });
  const read = async (path: string): Promise<Uint8Array> => fs.readFile(at(path));
  return {
    // The editor tells neither which file a path leads to nor whether capitals matter, so they are taken not to.
    about: async (path) =>
      fs.stat(at(path)).then(
        ({ size }) => ({ identity: path.normalize().toLowerCase(), bytes: size }),
        () => undefined,
      ),
    beside: (path, name) => posix.resolve(posix.dirname(path), name.replaceAll('\\', '/')),
    neighbours: async (path) =>
      fs.readDirectory(at(posix.dirname(path))).then(
        (entries) => entries.map(([name]) => name),
        () => [],
      ),
    read,
    readSpec: async (path) => new TextDecoder().decode(await read(path)),
    write: async (path, content) => fs.writeFile(at(path), content),
  };
}
