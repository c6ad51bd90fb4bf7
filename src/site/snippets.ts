import { kubernetesName, releaseId } from '../model/ids.ts';
import { paths } from '../model/paths.ts';
import { isRunnable, type Release } from '../model/release.ts';

/** Stands for the registry's address in a snippet. No id can contain it. */
export const ADDRESS = '<address>';

/** Stands for the command of the visitor's editor, such as `code`. */
export const PROGRAM = '<program>';

/** An address in which no character means anything to a shell, in quotes or outside them. */
export function inertAddress(address: string): string {
  return address.replace(
    /[^-\w.~/@+%:[\]]/g,
    (it) => `%${it.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export interface InstallOption {
  readonly id: string;
  readonly label: string;
  readonly hint: string;
  readonly code: string;
}

/** The ways to put a release into a workspace. */
export function cheOptions(release: Release): InstallOption[] {
  if (!isRunnable(release)) return [];
  const id = releaseId(release);
  const folder = ADDRESS + paths.cheRelease(release);
  const registryUrl = ADDRESS + paths.che;
  const type = release.type === 'Che Editor' ? 'cheEditor' : 'chePlugin';
  const options = [
    {
      id: 'devfile',
      label: 'Devfile',
      hint: 'Add this to the devfile of a Che 7 workspace.',
      code: `components:\n  - type: ${type}\n    id: ${id}\n    registryUrl: ${registryUrl}`,
    },
    {
      id: 'reference',
      label: 'By address',
      hint: 'The same, by the address of its meta.yaml.',
      code: `components:\n  - type: ${type}\n    reference: ${folder}meta.yaml`,
    },
  ];
  if (release.type === 'Che Editor') {
    options.push({
      id: 'che-editor',
      label: 'che-editor.yaml',
      hint: "Save this as .che/che-editor.yaml in a project's repository.",
      code: `id: ${id}\nregistryUrl: ${registryUrl}`,
    });
  }
  if (release.type === 'Che Plugin') {
    options.push({
      id: 'devworkspace',
      label: 'DevWorkspace',
      hint: 'Add this to the spec of a DevWorkspace.',
      code: `contributions:\n  - name: "${kubernetesName(release.name)}"\n    uri: ${folder}devfile.yaml`,
    });
  }
  return options;
}
