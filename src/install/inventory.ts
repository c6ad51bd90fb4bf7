import valid from 'semver/functions/valid.js';
import { parseListedReference } from '../curate/import/lists/reference.ts';
import { Problems, type Location } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { quoteAddress } from '../util/text.ts';
import { readListFile } from './list-file.ts';

/** An extension that a machine has. */
export interface Present {
  readonly file: string;
  readonly at?: Location;
  /** `publisher.name`, in lower case. */
  readonly id: string;
  readonly version?: string;
}

/** An editor's folder for an extension, or a file that was downloaded, has the version in its name. */
const NAME_WITH_VERSION =
  /([-\w]+\.[-\w]+?)-(\d+\.\d+\.\d+(?:[-+][-.\w]+?)??)(?:[-@](?:universal|web|(?:linux|alpine|darwin|win32)-\w+))?(?:\.vsix|[/\\])?$/i;
const FIX = 'Write publisher.name@version there, as "code --list-extensions --show-versions" does.';

/** The extensions in any list that `import` reads. */
export async function readInventory(file: string, problems: Problems): Promise<Present[]> {
  const { openvsx } = DEFAULT_REFRESH_SETTINGS;
  const { listed } = await readListFile(file, problems, {
    code: 'not-audited',
    loss: 'not checked',
    fix: FIX,
  });
  return listed
    .filter((it) => !(it.isDenied && it.isRule))
    .flatMap(({ text, installedVersion, at }) => {
      const reference = parseListedReference(text, openvsx);
      const [, named, inName] = NAME_WITH_VERSION.exec(text) ?? [];
      const { id = named, versions } = reference?.kind === 'id' ? reference.wanted : {};
      const version = installedVersion ?? (valid(versions) ? versions : undefined) ?? inName;
      if (id !== undefined) return { file, at, id: id.toLowerCase(), version };
      // A dev container's list takes an extension away so.
      if (!text.startsWith('-'))
        problems.error(at, {
          code: 'not-audited',
          message: `${quoteAddress(text)} does not tell which extension it is.`,
          fix: FIX,
        });
      return [];
    });
}
