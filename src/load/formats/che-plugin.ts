import {
  chePluginSchema,
  standaloneChePluginSchema,
  type ChePluginDefinition,
} from '../../model/schemas/entry.ts';
import type { Container, Spec } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { unknownKeysOf } from '../yaml/unknown-keys.ts';
import type { Draft } from './draft.ts';
import { readV1Identity } from './v1-identity.ts';

/** What a che-plugin.yaml says a workspace runs. */
export interface Definition {
  readonly spec: Spec;
  readonly editors: readonly string[];
  readonly place: Place;
}

/** Reads a che-plugin.yaml beside a meta.yaml. The id comes from the meta.yaml. */
export function readDefinition(place: Place): Definition {
  return toDefinition(conform(place, chePluginSchema), place);
}

export function readStandaloneChePlugin(place: Place, folders: readonly string[]): Draft {
  const file = conform(place, standaloneChePluginSchema);
  const { spec, editors } = toDefinition(file, place);
  return {
    ...readV1Identity(file, place.redirect('spec', place), folders),
    spec,
    editors,
    unknownKeys: unknownKeysOf(file, standaloneChePluginSchema),
  };
}

function toDefinition(file: ChePluginDefinition, place: Place): Definition {
  const containersAt = (key: 'containers' | 'initContainers') =>
    file[key]?.map((container, index) => toContainer(container, place.at(key, index)));
  return {
    spec: {
      containers: containersAt('containers'),
      initContainers: containersAt('initContainers'),
      endpoints: file.endpoints,
      workspaceEnv: file.workspaceEnv,
    },
    editors: file.editors?.map((editor) => editor.id) ?? [],
    place,
  };
}

type V1Container = NonNullable<ChePluginDefinition['containers']>[number];

function toContainer(written: V1Container, place: Place): Container {
  const { 'memory-limit': oldLimit, editorCommands, ...container } = written;
  if (oldLimit !== undefined && container.memoryLimit === undefined) {
    container.memoryLimit = oldLimit;
    place.redirect('memoryLimit', place.at('memory-limit'));
  } else if (oldLimit !== undefined && oldLimit !== container.memoryLimit) {
    place.at('memory-limit').warning({
      code: 'invalid-value',
      message: `${quote(oldLimit)} is ignored, because "memoryLimit" gives another limit.`,
      fix: 'Remove "memory-limit".',
    });
  }
  if (editorCommands) container.commands = [...(container.commands ?? []), ...editorCommands];
  return container;
}
