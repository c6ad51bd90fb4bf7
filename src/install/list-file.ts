import { Losses } from '../curate/import/losses.ts';
import { readContents } from '../curate/import/read-contents.ts';
import { readInput, requireInput } from '../curate/import/read-input.ts';
import { Problems, wholeFile, type ProblemCode } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';

/** What a command does with a list, for its messages. */
interface ListUse {
  readonly code: ProblemCode;
  /** Such as `not checked`. */
  readonly loss: string;
  readonly fix: string;
}

/** The items of any list that `import` reads, and its text. */
export async function readListFile(file: string, problems: Problems, { code, loss, fix }: ListUse) {
  requireInput(file);
  const { openvsx } = DEFAULT_REFRESH_SETTINGS;
  const found = new Problems();
  const input = await readInput(file, file, found);
  const losses = new Losses(found);
  const { listed = [] } = input
    ? await readContents({ ...input, problems: found, openvsx, losses })
    : {};
  // What an import would lose does not matter here.
  problems.list.push(...found.list.filter((it) => it.code !== 'not-carried-over'));
  for (const it of losses.passedOver)
    problems.warning(it, { code, message: it.message.replace('not imported', loss), fix: it.fix });
  // A machine may have no extension, but then its list is empty.
  if (
    input &&
    listed.length + found.list.length === 0 &&
    /\w/.test(input.source.text.replace(/^\s*#.*/gm, ''))
  )
    problems.error(wholeFile(file), {
      code,
      message: 'This file names no extension in a form that can be read.',
      fix,
    });
  return { listed, source: input?.source };
}
