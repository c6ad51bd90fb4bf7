import type * as z from 'zod';
import { EXTENSION_ID } from '../../model/ids.ts';
import type { Origin } from '../../model/registry.ts';
import type { sourceSchema } from '../../model/schemas/source.ts';
import { nearest } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import { checkSourceUrl } from '../config/values.ts';
import type { Place } from '../yaml/place.ts';

const KINDS = ['openvsx', 'github', 'url'] as const;

/** People paste the address of the page that they found it on. */
const OPENVSX_PAGE = /^https?:\/\/open-vsx\.org\/extension\/([^/]+)\/([^/?#]+)\/?$/i;
const REPOSITORY =
  /^(?:(?:https?:\/\/)?github\.com\/)?(\w[-\w]*\/(?!\.+$)[-.\w]+?)(?:\.git|\/releases)?\/?$/i;

/** The one source that a source.yaml names, or nothing once the reason has been reported. */
export function readOrigin(file: z.output<typeof sourceSchema>, place: Place): Origin | undefined {
  const reject = (at: Place, message: string, fix: string) => {
    at.reject({ code: 'invalid-source', message, fix });
  };
  const [kind, second] = KINDS.filter((key) => file[key] !== undefined);
  if (second) {
    reject(
      place.at(second),
      `Both ${quote(kind ?? '')} and ${quote(second)} name a source.`,
      'Keep one of them.',
    );
    return undefined;
  }
  if (!kind) {
    // A misspelt key has had its own error.
    if (Object.keys(file).some((key) => nearest(key, KINDS))) return undefined;
    reject(
      place,
      'This file names no source.',
      'Add "openvsx: publisher.name", "github: owner/repository" or "url: https://…".',
    );
    return undefined;
  }
  if (file.asset !== undefined && kind !== 'github') {
    reject(
      place.at('asset'),
      '"asset" picks the files of a GitHub release, and this source is none.',
      'Remove it.',
    );
  }

  const text = file[kind] ?? '';
  if (kind === 'url') return checkSourceUrl(text, place.at(kind)) ? { kind, url: text } : undefined;
  if (kind === 'github') {
    const repository = REPOSITORY.exec(text)?.[1];
    if (repository && !/\/\.+$/.test(repository)) return { kind, repository, asset: file.asset };
    reject(place.at(kind), `${quote(text)} is not a repository.`, 'Write it as owner/repository.');
    return undefined;
  }
  const id = text.replace(OPENVSX_PAGE, '$1.$2').replace(/^([^./]+)\//, '$1.');
  if (EXTENSION_ID.test(id)) return { kind, id };
  reject(
    place.at(kind),
    `${quote(text)} is not the id of an extension.`,
    'Write it as publisher.name. A version goes under "versions".',
  );
  return undefined;
}
