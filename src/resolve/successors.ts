import type { Plugin } from '../model/catalog.ts';
import { parseReference, pluginId, releaseId, type ReleaseName } from '../model/ids.ts';
import type { Finding, Problems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote, sameIgnoringCase } from '../util/text.ts';
import { LATEST } from '../model/versions.ts';
import { PluginLookup, samePlugin } from './lookup.ts';
import { mapReleases } from './map-releases.ts';

interface Successor {
  /** The successor as `migrateTo` names it, so the version may be `latest`. */
  readonly name: ReleaseName;
  readonly release: Release;
}

/** Gives each deprecated release the end of its `migrateTo` chain, and reports broken chains. */
export function linkSuccessors(
  plugins: readonly Plugin[],
  registry: Registry,
  problems: Problems,
): Plugin[] {
  const lookup = new PluginLookup(plugins);
  const locations = new Map(registry.entries.map((entry) => [entry.release, entry.migrateToAt]));

  function link(release: Release): Release {
    const written = release.deprecation?.migrateTo ?? release.deprecation?.replacement?.id;
    if (written === undefined) return release;
    const { steps, circular } = follow(release, lookup);
    const at = locations.get(release);

    let finding: Finding | undefined;
    if (!steps[0]) finding = danglingFinding(written, lookup, registry);
    else if (steps.at(-1)?.release === release) finding = circularFinding(release, steps);
    if (at && finding) problems.warning(at, finding);

    const migrateTo = steps[0] ? releaseId(steps[0].name) : release.deprecation?.migrateTo;
    const successor = circular ? undefined : steps.at(-1)?.name;
    return { ...release, deprecation: { ...release.deprecation, migrateTo, successor } };
  }

  return mapReleases(plugins, link);
}

function follow(start: Release, lookup: PluginLookup<Plugin>) {
  const steps: Successor[] = [];
  const seen = new Set([start]);
  for (let next = targetOf(start, lookup); next; next = targetOf(next.release, lookup)) {
    steps.push(next);
    if (seen.has(next.release)) return { steps, circular: true };
    seen.add(next.release);
  }
  return { steps, circular: false };
}

function targetOf({ deprecation }: Release, lookup: PluginLookup<Plugin>): Successor | undefined {
  const reference = parseReference(deprecation?.migrateTo ?? deprecation?.replacement?.id ?? '');
  const plugin = reference && lookup.findAll(reference.plugin)[0];
  if (!plugin) return undefined;
  const { publisher, name } = plugin;
  const { version = LATEST } = reference;
  if (sameIgnoringCase(version, LATEST)) {
    return { name: { publisher, name, version: LATEST }, release: plugin.latest };
  }
  const release = plugin.releases.find((it) => sameIgnoringCase(it.version, version));
  return release && { name: { publisher, name, version: release.version }, release };
}

function danglingFinding(
  written: string,
  lookup: PluginLookup<Plugin>,
  registry: Registry,
): Finding | undefined {
  const reference = parseReference(written);
  if (reference && registry.unreadable.some((it) => samePlugin(it, reference))) return undefined;

  const plugin = reference && lookup.findAll(reference.plugin)[0];
  const hint = plugin
    ? `Did you mean "${pluginId(plugin)}/${LATEST}"? `
    : didYouMean(reference?.plugin ?? written, lookup.spellings());
  return {
    code: 'dangling-migration',
    message: `${quote(written)} is not in the registry, or is blocked or waiting, so this leads nowhere.`,
    fix: `${hint}Name a published release as publisher/name/version, or remove "migrateTo".`,
  };
}

function circularFinding(start: Release, steps: readonly Successor[]): Finding {
  const route = [start, ...steps.map((step) => step.name)].map(releaseId).join(' → ');
  return {
    code: 'circular-migration',
    message: `"migrateTo" leads in a circle, back to this release: ${route}.`,
    fix: 'Point it at a release that is not deprecated, or remove "deprecate" from one of them.',
  };
}
