import { EXTENSION_ID } from '../../model/ids.ts';
import { Problems, sortProblems, type Problem } from '../../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../../model/refresh-settings.ts';
import type { Config } from '../../model/registry.ts';
import { configSchema } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import { RegistryFolder } from '../folder.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { readYaml } from '../yaml/read.ts';
import { NO_ADVISORIES, readAdvisorySettings } from './advisories.ts';
import { readAssemblies } from './assemblies.ts';
import { readBlocks, readSelectors } from './blocks.ts';
import { readGroups } from './groups.ts';
import { readImageSettings } from './images.ts';
import { readJobs } from './jobs.ts';
import { readRefreshSettings } from './refresh.ts';
import { DEFAULT_SETTINGS, readSettings } from './settings.ts';

/** A registry's settings alone, without reading its entries. */
export async function readConfig(registry: string): Promise<{ config: Config; errors: Problem[] }> {
  const folder = new RegistryFolder(registry, new Problems());
  const top = folder.list('', /^pegboard\.ya?ml$/i);
  const config = await loadConfig(folder, folder.pick(top, 'pegboard.yaml'));
  return {
    config,
    errors: sortProblems(folder.problems.list.filter((it) => it.severity === 'error')),
  };
}

export async function loadConfig(
  folder: RegistryFolder,
  path: string | undefined,
): Promise<Config> {
  const place = path === undefined ? undefined : readYaml(folder, path);
  if (!place || place.node?.kind === 'empty') {
    return {
      settings: DEFAULT_SETTINGS,
      blocks: [],
      allow: [],
      without: [],
      review: 'none',
      advisories: NO_ADVISORIES,
      refresh: DEFAULT_REFRESH_SETTINGS,
      images: { pin: false, rewrite: [] },
      assemblies: [],
      groups: [],
      jobs: [],
    };
  }

  const file = conform(place, configSchema);
  const { block = [], without = [] } = file;
  return {
    settings: await readSettings(folder, file, place),
    blocks: readBlocks(block, place.at('block')),
    allow: readSelectors(file.allow, place.at('allow')),
    without: without.flatMap((text, index) => readId(text, place.at('without', index)) ?? []),
    policy:
      file.policy === undefined
        ? undefined
        : await (await import('./policy.ts')).readPolicy(folder, file.policy, place.at('policy')),
    review: file.review ?? 'none',
    advisories: readAdvisorySettings(file.advisories, place.at('advisories')),
    refresh: readRefreshSettings(folder, file, place),
    images: readImageSettings(file.images, place.at('images')),
    assemblies: readAssemblies(file.assemblies, place.at('assemblies')),
    groups: readGroups(file.groups, place.at('groups')),
    jobs: readJobs(file.schedule, place.at('schedule')),
  };
}

function readId(text: string, place: Place): string | undefined {
  const id = text.replace(/^([^./]+)\//, '$1.').toLowerCase();
  if (EXTENSION_ID.test(id)) return id;
  place.error({
    code: 'invalid-id',
    message: `${quote(text)} is not the id of an extension.`,
    fix: 'Write publisher.name, without a version.',
  });
  return undefined;
}
