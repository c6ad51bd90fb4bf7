import { splitV1Id } from '../../model/ids.ts';
import type { V1Identity } from '../../model/schemas/entry.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';
import type { Draft } from './draft.ts';

type Identity = Omit<Draft, 'spec' | 'editors' | 'unknownKeys'>;

/** In v1, `id` is what v2 calls publisher and name, and `name` is the display name. */
export function readV1Identity(
  file: V1Identity,
  place: Place,
  folders: readonly string[],
): Identity {
  const split = splitV1Id(file.id, file.publisher ?? '');
  const publisherFolder = folders.length === 3 ? folders[0] : undefined;
  const publisher = split.publisher || (publisherFolder ?? '');
  if (!publisher) {
    place.at('id').reject({
      code: 'invalid-id',
      message: `The id ${quote(file.id)} names no publisher, and "publisher" does not supply one.`,
      fix: 'Add a "publisher" in Latin letters, or write the id as publisher.name.',
    });
  }
  place
    .redirect('displayName', place.at('name'))
    .redirect('name', place.at('id'))
    .redirect('publisher', place.at('id'));
  return {
    publisher,
    name: split.name,
    version: file.version,
    flatId: file.id,
    type: file.type,
    displayName: file.name,
    about: file,
    place,
  };
}
