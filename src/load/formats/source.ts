import validRange from 'semver/ranges/valid.js';
import {
  isIdPart,
  pluginKey,
  splitExtensionId,
  toSlashedId,
  type PluginName,
} from '../../model/ids.ts';
import type { SourceConfig } from '../../model/registry.ts';
import { DEFAULT_KEEP, sourceSchema } from '../../model/schemas/source.ts';
import { LATEST } from '../../model/versions.ts';
import { quote } from '../../util/text.ts';
import { checkSpec } from '../checks/spec.ts';
import { checkSourceUrl, readDuration } from '../config/values.ts';
import type { SourceFile } from '../discover.ts';
import type { LoadContext } from '../entry.ts';
import { NamedFiles } from '../named-files.ts';
import { remoteOf } from '../remote.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { readYaml } from '../yaml/read.ts';
import { ifNamedRightly } from './detect.ts';
import { readOrigin } from './origin.ts';
import { describingOverlay, onlyDescribes } from './overlay.ts';

/** A source.yaml that names no source, and only describes the plug-in's dropped archives. */
export interface DroppedOverlay extends Pick<SourceConfig, keyof PluginName | 'overlay' | 'at'> {
  readonly origin?: undefined;
}

/** The plug-in that a folder stands for, as `publisher/name/` or `publisher.name/`. */
export function pluginOfFolder(segments: readonly string[]): PluginName | undefined {
  const [first = '', second] = segments;
  const isDotted = second === undefined && first.includes('.');
  const plugin = isDotted ? splitExtensionId(first) : { publisher: first, name: second ?? '' };
  return segments.length <= 2 && isIdPart(plugin.publisher) && isIdPart(plugin.name)
    ? plugin
    : undefined;
}

export function loadSource(
  { folder, locks, keepsPlaces }: LoadContext,
  found: SourceFile,
): SourceConfig | DroppedOverlay | undefined {
  const place = ifNamedRightly(readYaml(folder, found.path), 'source.yaml');
  if (!place) return undefined;
  const file = conform(place, sourceSchema);
  const hasNoSource = onlyDescribes(file);
  const origin = hasNoSource ? undefined : readOrigin(file, place);
  const plugin = pluginOfFolder(found.segments);
  const { spec = {}, versions } = file;
  const cooldown = readDuration(file.cooldown, place.at('cooldown'));
  checkRange(versions, place.at('versions'));
  const described = describingOverlay(file, place, keepsPlaces);
  // Each release brings an archive of its own.
  checkSpec({ spec: { ...spec, extensions: [''] }, type: 'VS Code extension', place });
  if (!plugin) {
    const home = origin?.kind === 'openvsx' ? toSlashedId(origin.address) : '<publisher>/<name>';
    place.error({
      code: 'folder-mismatch',
      message: "This file is not in a plug-in's own folder.",
      fix: `Move it to plugins/${home}/. Each part has only letters, digits, ".", "_" and "-".`,
    });
  }
  if (plugin && hasNoSource) return { ...plugin, overlay: described, at: place.location };
  if (!plugin || !origin) return undefined;

  const lock = locks.get(pluginKey(plugin));
  const files = new NamedFiles(folder, found.listing, { ...plugin, version: LATEST }, lock);
  const archives = (spec.extensions ?? []).flatMap((url, index) => {
    const at = place.at('spec', 'extensions', index);
    return checkSourceUrl(url, at) ? files.archive(url, at) : [];
  });
  return {
    ...plugin,
    origin,
    versions,
    keep: file.keep ?? DEFAULT_KEEP,
    preReleases: file.preReleases ?? false,
    cooldown,
    rollout: file.rollout,
    remote: remoteOf(spec, file.icon, place),
    at: place.at(origin.kind).location,
    overlay: {
      ...described,
      icon: files.icon(file.icon, place.at('icon')),
      archives,
      spec,
    },
  };
}

function checkRange(range: string | undefined, place: Place): void {
  if (range === undefined || validRange(range) !== null) return;
  place.error({
    code: 'invalid-value',
    message: `${quote(range)} is not a range of versions.`,
    fix: 'Write one such as ^1, 1.2.x or ">=1.2 <2". Leave it out to allow any.',
  });
}
