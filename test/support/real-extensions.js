import { zip } from './archives.js';
import { listFiles, readFiles } from './files.js';
import { data } from './shared-data.js';

/** The real VSIX files, as a registry's `{ path: content }`. */
export function realArchives() {
  return Object.fromEntries(
    Object.entries(readFiles(data('vsix'))).map(([name, bytes]) => [`plugins/${name}`, bytes]),
  );
}

/** The real manifests, each packed with its texts and nothing else. */
export function realManifests() {
  const names = new Set(
    listFiles(data('vscode-manifests'))
      .filter((path) => path.includes('/'))
      .map((path) => path.split('/')[0]),
  );
  const packed = (name) =>
    zip(
      Object.fromEntries(
        Object.entries(readFiles(data('vscode-manifests', name))).map(([path, bytes]) => [
          `extension/${path}`,
          bytes,
        ]),
      ),
    );
  return Object.fromEntries([...names].map((name) => [`plugins/${name}.vsix`, packed(name)]));
}
