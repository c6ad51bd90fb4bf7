import * as z from 'zod';
import { metaV2Schema } from '../../model/schemas/entry.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { unknownKeysOf } from '../yaml/unknown-keys.ts';
import type { Definition } from './che-plugin.ts';
import type { Draft } from './draft.ts';

/** `id` is known here only so that it gets its own message and is never handed on. */
const schema = metaV2Schema.extend({ id: z.string().optional() });

/** `definition` is a che-plugin.yaml beside the file, which stands in for a missing `spec`. */
export function readMetaV2(place: Place, definition: Definition | undefined): Draft {
  const meta = conform(place, schema);
  if (meta.id !== undefined) {
    place.at('id').reportKey('warning', {
      code: 'unknown-key',
      message: '"id" is left out of the output: Che would file the archives under the wrong name.',
      fix: 'Remove it. The id is publisher/name/version.',
    });
  }
  if (definition && meta.spec) {
    definition.place.warning({
      code: 'ignored-file',
      message: 'This file is ignored, because the meta.yaml beside it has a "spec".',
      fix: 'Move what is still needed into that "spec", and delete this file.',
    });
  } else if (definition) place.redirect('spec', definition.place);

  return {
    publisher: meta.publisher,
    name: meta.name,
    version: meta.version,
    type: meta.type,
    displayName: meta.displayName,
    about: meta,
    spec: meta.spec ?? definition?.spec ?? {},
    editors: (meta.spec ? undefined : definition?.editors) ?? [],
    unknownKeys: unknownKeysOf(meta, schema),
    place,
  };
}
