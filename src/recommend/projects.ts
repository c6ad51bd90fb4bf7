import { distinctBy, groupBy } from '../util/collections.ts';
import { globMatcher } from '../util/glob.ts';
import { lineageOf } from '../model/project-types.ts';
import type { ProjectType } from '../model/schemas/api.ts';
import { compareText } from '../util/text.ts';

export interface Detected {
  /** Relative to the top, which is `.`. */
  readonly folder: string;
  readonly type: ProjectType;
  /** The file that gave it away. */
  readonly file: string;
}

const isWithin = (folder: string, outer: string) =>
  outer === '.' || `${folder}/`.startsWith(`${outer}/`);

/** The type of every folder that has one, from the top down. */
export function detectProjects(
  files: readonly string[],
  types: readonly ProjectType[],
): Detected[] {
  const found = types.flatMap((type) => distinctBy(matchesOf(type, files), (it) => it.folder));
  const inherits = (type: ProjectType, ancestor: ProjectType) =>
    lineageOf(type, types).includes(ancestor);
  // A more special type speaks for those that it inherits from.
  const primaries = [
    ...groupBy(
      found.filter(({ type }) => !type.mixin),
      (it) => it.folder,
    ).values(),
  ].flatMap((here) =>
    here.filter((it) => !here.some((other) => other !== it && inherits(other.type, it.type))),
  );
  const mixins = found.filter(({ type, folder }) => {
    if (!type.mixin) return false;
    const parents = lineageOf(type, types).flatMap((it) => (it.mixin ? it.parents : []));
    const named = types.filter((it) => !it.mixin && parents.includes(it.id));
    if (named.length === 0) return primaries.length > 0;
    return primaries.some(
      (it) => isWithin(folder, it.folder) && named.some((base) => inherits(it.type, base)),
    );
  });
  return [...primaries, ...mixins].sort(
    (a, b) =>
      Number(b.folder === '.') - Number(a.folder === '.') || compareText(a.folder, b.folder),
  );
}

/** The project is the deepest folder from which the pattern matches. */
function matchesOf(type: ProjectType, files: readonly string[]): Detected[] {
  return type.files.flatMap((glob) => {
    const [anywhere, here] = [globMatcher(`**/${glob}`), globMatcher(glob)];
    return files.filter(anywhere).map((file) => {
      const parts = file.split('/');
      const depth = parts.findLastIndex((_, index) => here(parts.slice(index).join('/')));
      return { folder: parts.slice(0, depth).join('/') || '.', type, file };
    });
  });
}
