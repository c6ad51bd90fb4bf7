// Leaves out what the `clients` setting has no use for, and describes what the remaining plug-ins have in common.
import { galleryArchivesOf } from '../model/archives.ts';
import type { ContentProfile, Plugin } from '../model/catalog.ts';
import { isForEditors } from '../model/extensions.ts';
import { FACETS, facetValue } from '../model/facets.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry } from '../model/registry.ts';
import { runPlaceOf, type Release } from '../model/release.ts';
import { groupBy } from '../util/collections.ts';
import { mapReleases } from './map-releases.ts';

const extensionsIn = ({ archives }: Release) =>
  archives.filter(({ facts }) => facts && isForEditors(facts.extension));

/** For a registry that is not for Che: the entries of which an editor can install something. */
export function entriesForEditors(entries: readonly Entry[], problems: Problems): Entry[] {
  const useless = entries.filter(({ release }) => extensionsIn(release).length === 0);
  for (const same of groupBy(useless, ({ release }) => pluginKey(release)).values()) {
    const [{ release, idAt, remote }] = same;
    const isUnlocked = Boolean(remote?.archives.length) && release.archives.some((it) => !it.facts);
    problems.warning(idAt, {
      code: isUnlocked ? 'not-locked' : 'not-installable',
      message: `${pluginId(release)} ${same.map((it) => it.release.version).join(', ')} is left out, because it has no ${isUnlocked ? 'locked ' : ''}VSIX and "clients" has only vscode.`,
      fix: isUnlocked
        ? 'Run "pegboard refresh".'
        : `Run "pegboard remove ${pluginId(release)}", or add che to "clients".`,
    });
  }
  const gone = new Set(useless);
  return entries.filter((it) => !gone.has(it));
}

/** The plug-ins without their containers, which only Che runs. */
export function withoutContainers(plugins: readonly Plugin[]): Plugin[] {
  return mapReleases(plugins, (release) => ({
    ...release,
    type: 'VS Code extension',
    archives: extensionsIn(release),
    containers: [],
    initContainers: [],
    endpoints: [],
    workspaceEnv: [],
    images: [],
    editors: [],
  }));
}

export function profileOf(plugins: readonly Plugin[]): ContentProfile {
  const hasContainers = (it: Release) => it.containers.length + it.initContainers.length > 0;
  const forChe = plugins.filter(
    ({ latest }) => hasContainers(latest) || galleryArchivesOf(latest).length === 0,
  );
  const filed = plugins.map(({ latest }) => ({ ...latest, runsIn: runPlaceOf(latest) }));
  return {
    hasContainers: plugins.some(({ releases }) => releases.some(hasContainers)),
    isMostlyForChe: forChe.length > plugins.length / 2,
    uniform: FACETS.filter((facet) => new Set(filed.map((it) => facetValue(facet, it))).size <= 1),
  };
}
