// How an editor that is connected to the registry gets an extension. The browser writes it for the editor that is picked.
import type { Editor } from '../model/editors.ts';

export interface InstallStep {
  readonly hint?: string;
  readonly code?: string;
  /** Opens the editor at the extension, in whichever gallery it is connected to. */
  readonly link?: string;
}

/** Each of `names` is an id, with `@version` if the id alone could give another version. */
export function installStep(
  { name, program, installsById, scheme }: Editor,
  names: readonly string[],
): InstallStep {
  // Neither a link nor a search can name a version.
  const isPinned = names.some((it) => it.includes('@'));
  const link =
    scheme && names.length === 1 && !isPinned ? `${scheme}:extension/${names.join()}` : undefined;
  if (program === undefined)
    return isPinned
      ? {
          hint: 'A search in the editor may give another version. For this one, download the file and choose "Install from VSIX".',
        }
      : {
          hint: 'Once the editor is connected, search its Extensions view for this.',
          code: names.join('\n'),
        };
  if (!installsById) return { link };
  return {
    hint: `Or, once ${name} is connected, run this.${isPinned ? '' : ' It takes the newest version that fits, and keeps it up to date.'}`,
    code: [program, ...names.map((it) => `--install-extension ${it}`)].join(' '),
    link,
  };
}
