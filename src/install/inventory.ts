import valid from 'semver/functions/valid.js';
import { parseListedReference } from '../curate/import/lists/reference.ts';
import { Losses } from '../curate/import/losses.ts';
import { readContents } from '../curate/import/read-contents.ts';
import { readInput, requireInput } from '../curate/import/read-input.ts';
import { Problems, wholeFile, type Location } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { quoteAddress } from '../util/text.ts';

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
  requireInput(file);
  const { openvsx } = DEFAULT_REFRESH_SETTINGS;
  const found = new Problems();
  const input = await readInput(file, file, found);
  const losses = new Losses(found);
  const { listed = [] } = input
    ? await readContents({ ...input, problems: found, openvsx, losses })
    : {};
  // What an import would lose does not matter here.
  problems.list.push(...found.list.filter(({ code }) => code !== 'not-carried-over'));
  for (const it of losses.passedOver)
    problems.warning(it, {
      code: 'not-audited',
      message: it.message.replace('not imported', 'not checked'),
      fix: it.fix,
    });
  // A machine may have no extension, but then its list is empty.
  if (
    input &&
    listed.length + found.list.length === 0 &&
    /\w/.test(input.source.text.replace(/^\s*#.*/gm, ''))
  )
    problems.error(wholeFile(file), {
      code: 'not-audited',
      message: 'This file names no extension in a form that can be read.',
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
