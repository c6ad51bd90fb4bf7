import type * as z from 'zod';
import { Fault } from '../../model/fault.ts';
import { pluginKey } from '../../model/ids.ts';
import { isExtension } from '../../model/release.ts';
import { metaV1Schema } from '../../model/schemas/entry.ts';
import type { Spec } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import { isWebUrl } from '../../model/urls.ts';
import type { Locks } from '../locks.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { unknownKeysOf } from '../yaml/unknown-keys.ts';
import type { Definition } from './che-plugin.ts';
import type { Draft } from './draft.ts';
import { readRemoteDefinition } from './remote-definition.ts';
import { readV1Identity } from './v1-identity.ts';

type MetaV1 = z.output<typeof metaV1Schema>;

export function readMetaV1(
  place: Place,
  definition: Definition | undefined,
  folders: readonly string[],
  locks: Locks,
): Draft {
  const meta = conform(place, metaV1Schema);
  const specPlace = definition?.place ?? place.at('spec');
  const draft = {
    ...readV1Identity(meta, place.redirect('spec', specPlace), folders),
    editors: definition?.editors ?? [],
    unknownKeys: unknownKeysOf(meta, metaV1Schema),
  };
  if (isExtension(meta.type)) {
    const spec = {
      ...definition?.spec,
      extensions: extensionsOf(meta, place, specPlace),
      containers: definition?.spec.containers ?? sidecarOf(meta, place, specPlace),
    };
    return { ...draft, spec };
  }
  if (definition) return { ...draft, spec: definition.spec };
  const definitionUrl = meta.url !== undefined && isWebUrl(meta.url) ? meta.url : undefined;
  const lines = locks.get(pluginKey(draft))?.definitions.find(({ url }) => url === meta.url)?.lines;
  const locked = lines && readRemoteDefinition(lines.join('\n'), meta.type);
  if (locked && !(locked instanceof Fault)) {
    place.redirect('spec', locked.place);
    return { ...draft, spec: locked.spec, editors: locked.editors, definitionUrl };
  }
  if (!place.at('type').isRejected && !specPlace.isRejected) {
    reportAbsentDefinition(meta, place.at('url'));
  }
  return { ...draft, spec: {}, definitionUrl, remoteDefinition: meta.url ?? '' };
}

function extensionsOf(meta: MetaV1, place: Place, specPlace: Place): Spec['extensions'] {
  const single = (value: string | undefined) => (value === undefined ? undefined : [value]);
  const [first, second] = [
    { urls: single(meta.url), at: place.at('url') },
    { urls: single(meta.attributes?.extension), at: place.at('attributes', 'extension') },
    { urls: meta.extensions, at: place.at('extensions') },
  ].filter(({ urls }) => urls !== undefined);

  if (first && second) {
    second.at.error({
      code: 'extension-count',
      message: `Both ${quote(first.at.key)} and ${quote(second.at.key)} name the archive.`,
      fix: 'Keep one of them. To ship several archives, list them all under "extensions".',
    });
  }
  if (first) specPlace.redirect('extensions', first.at);
  return first?.urls;
}

function sidecarOf({ attributes }: MetaV1, place: Place, specPlace: Place): Spec['containers'] {
  const key = attributes?.containerImage === undefined ? 'container-image' : 'containerImage';
  const image = attributes?.[key];
  if (!image) return undefined;
  specPlace.at('containers', 0).redirect('image', place.at('attributes', key));
  return [{ image }];
}

function reportAbsentDefinition({ url, type }: MetaV1, urlPlace: Place): void {
  if (url !== undefined && isWebUrl(url)) {
    urlPlace.warning({
      code: 'remote-definition',
      message:
        'Its containers are defined only at this address, so it gets a page but no v3/ files.',
      fix: 'Run "pegboard refresh", or put the che-plugin.yaml from that address beside this file.',
    });
  } else {
    urlPlace.error({
      code: 'container-count',
      message: `This ${type} has no che-plugin.yaml beside it, and no web address for one.`,
      fix: 'Put its che-plugin.yaml beside this file.',
    });
  }
}
