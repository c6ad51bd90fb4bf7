import { locate } from './generated-file.ts';
import { LIMITS } from '../model/limits.ts';
import { lockPath } from '../model/lock.ts';
import type { Locator } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { Lock } from '../model/schemas/lock.ts';
import type { RegistryFolder } from './folder.ts';
import { itemsOf } from './yaml/children.ts';
import type { Place } from './yaml/place.ts';

const IN_SPEC = ['containers', 'initContainers', 'endpoints', 'workspaceEnv'];

/** The keys of a release's JSON that are worked out from another key of its entry. */
const WRITTEN_AS = new Map<string | number, string>(
  Object.entries({
    id: 'name',
    stability: 'version',
    deprecated: 'deprecate',
    successor: 'deprecate',
    registry: 'image',
    tag: 'image',
    digest: 'image',
    platforms: 'image',
    memoryLimitBytes: 'memoryLimit',
    memoryRequestBytes: 'memoryRequest',
    cpuLimitMillicores: 'cpuLimit',
    cpuRequestMillicores: 'cpuRequest',
  }),
);

/** The locator for a file whose keys are those of meta.yaml, and for the devfile beside it. */
export function locatorOf(top: Place, devfile?: Place): Locator {
  return (path) => {
    const [first = '', index = 0] = path;
    const own = itemsOf(top.at('spec', 'containers')).length;
    if (devfile && first === 'containers' && Number(index) >= own)
      return locatorOf(devfile)([first, Number(index) - own, ...path.slice(2)]) ?? devfile.location;
    let steps = path.map((step) => WRITTEN_AS.get(step) ?? step);
    if (IN_SPEC.includes(String(first))) steps = ['spec', ...steps];
    // A source's releases bring archives that its file does not list.
    else if (['archives', 'license'].includes(String(first)) && top.at('type').node)
      steps = ['spec', 'extensions', index];
    const place = top.nearest(steps);
    return place === top ? undefined : place.location;
  };
}

/** The locator for a dependency, which has no file but its lock. */
export function lockLocatorOf(folder: RegistryFolder, lock: Lock, release: Release): Locator {
  return ([first, index = 0, ...rest]) => {
    const source = folder.readText(lockPath(release), LIMITS.lockBytes);
    if (!source) return undefined;
    const own = ['releases', lock.releases.findIndex(({ version }) => version === release.version)];
    if (first === 'archives') return locate(source, [...own, first, index, ...rest]);
    if (first === 'license') return locate(source, [...own, 'archives', 0, 'extension', first]);
    const isOfId = ['id', 'publisher', 'name'].includes(String(first));
    return locate(source, isOfId ? ['id'] : [...own, 'version']);
  };
}
