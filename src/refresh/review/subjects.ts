import { toArchive } from '../../load/locks.ts';
import { archiveKey, keyOfNamed } from '../../model/lock.ts';
import type { Lock } from '../../model/schemas/lock.ts';
import type { Subject } from '../../decide/standing.ts';
import type { PluginInputs } from '../inventory.ts';
import { LATEST } from '../../model/versions.ts';
import type { Remote } from '../../model/registry.ts';

/** The releases that a plug-in will have once this lock is written, as far as the review is concerned. */
export function subjectsOf({ entries, sourceConfig }: PluginInputs, lock: Lock): Subject[] {
  const named = (remote: Remote | undefined, version: string) =>
    (remote?.archives ?? []).map(({ text }) => {
      const locked = lock.archives.find((it) => keyOfNamed(it) === archiveKey(text, version));
      return locked ? toArchive(locked) : { url: text };
    });
  const overlaid = [
    ...(sourceConfig?.overlay?.archives ?? []).filter(({ file }) => file),
    ...named(sourceConfig?.remote, LATEST),
  ];
  return [
    ...entries.map(({ release: { version, archives }, remote }) => ({
      version,
      archives: [...archives.filter(({ file }) => file), ...named(remote, version)],
    })),
    ...lock.releases
      .filter(({ version }) => !entries.some(({ release }) => release.version === version))
      .map(({ version, archives }) => ({
        version,
        archives: [...archives.map(toArchive), ...overlaid],
      })),
  ];
}
