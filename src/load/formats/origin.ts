import type * as z from 'zod';
import { EXTENSION_ID } from '../../model/ids.ts';
import type { sourceSchema } from '../../model/schemas/source.ts';
import { SOURCE_KEYS, type Origin, type SourceKind } from '../../model/source-kinds.ts';
import { nearest } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import { checkSourceUrl } from '../config/values.ts';
import type { Place } from '../yaml/place.ts';

/** An extension's page on Open VSX, which people paste in place of its id. */
const OPENVSX_PAGE = /^https?:\/\/open-vsx\.org\/extension\/([^/]+)\/([^/?#]+)\/?$/i;
const REPOSITORY =
  /^(?:(?:https?:\/\/)?github\.com\/)?(\w[-\w]*\/(?!\.+$)[-.\w]+?)(?:\.git|\/releases)?\/?$/i;

/** The one source that a source.yaml names, or nothing once the reason has been reported. */
export function readOrigin(file: z.output<typeof sourceSchema>, place: Place): Origin | undefined {
  const [kind, second] = SOURCE_KEYS.filter((key) => file[key] !== undefined);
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
    if (Object.keys(file).some((key) => nearest(key, SOURCE_KEYS))) return undefined;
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

  const read: AddressReader = ADDRESS_READERS[kind] ?? String;
  const address = read(file[kind] ?? '', place.at(kind));
  return address === undefined ? undefined : { kind, address, asset: file.asset };
}

type AddressReader = (text: string, at: Place) => string | undefined;

/** For each kind of source, checks and normalises the address. A kind without a reader takes any text. */
const ADDRESS_READERS: Partial<Record<SourceKind, AddressReader>> = {
  openvsx(text, at) {
    const id = text.replace(OPENVSX_PAGE, '$1.$2').replace(/^([^./]+)\//, '$1.');
    if (EXTENSION_ID.test(id)) return id;
    const fix = 'Write it as publisher.name. A version goes under "versions".';
    reject(at, `${quote(text)} is not the id of an extension.`, fix);
    return undefined;
  },
  github(text, at) {
    const repository = REPOSITORY.exec(text)?.[1];
    if (repository && !/\/\.+$/.test(repository)) return repository;
    reject(at, `${quote(text)} is not a repository.`, 'Write it as owner/repository.');
    return undefined;
  },
  url: (text, at) => (checkSourceUrl(text, at) ? text : undefined),
};

function reject(at: Place, message: string, fix: string): void {
  at.reject({ code: 'invalid-source', message, fix });
}
