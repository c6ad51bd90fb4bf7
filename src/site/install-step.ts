// How one editor gets an extension. A build writes it for the first editor, and the browser for the one that is picked.
import type { Editor } from '../model/editors.ts';

export interface InstallStep {
  readonly hint: string;
  readonly code: string;
  /** Opens the editor at the extension, in whichever gallery it is connected to. */
  readonly link?: string;
}

/** Each of `names` is an id, perhaps with `@version`. `address` is the registry's. */
export function installStep(
  { name, program, installsById, scheme }: Editor,
  names: readonly string[],
  address: string,
): InstallStep {
  const [first = ''] = names;
  // A link cannot name a version.
  const link =
    scheme && names.length === 1 && !first.includes('@')
      ? `${scheme}:extension/${first}`
      : undefined;
  if (program === undefined)
    return {
      hint: 'Once the editor is connected, search its Extensions view for this.',
      code: names.map((it) => it.replace(/@.*/, '')).join('\n'),
    };
  if (installsById)
    return {
      hint: `Once ${name} is connected, run this, or find it in the Extensions view.`,
      code: [program, ...names.map((it) => `--install-extension ${it}`)].join(' '),
      link,
    };
  return {
    hint: `Run this, or download the file and choose "Install from VSIX" in ${name}.`,
    code: `pegboard install ${names.join(' ')} --from ${address}${program === 'code' ? '' : ` --editor ${program}`}`,
    link,
  };
}
