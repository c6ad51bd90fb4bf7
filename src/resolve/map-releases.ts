import type { Plugin } from '../model/catalog.ts';
import type { Release } from '../model/release.ts';

/** Replaces every release, and points each plug-in's `latest` at its replacement. */
export function mapReleases(
  plugins: readonly Plugin[],
  change: (release: Release) => Release,
): Plugin[] {
  return plugins.map((plugin) => {
    const releases = plugin.releases.map(change);
    const latest = releases[plugin.releases.indexOf(plugin.latest)] ?? plugin.latest;
    return { ...plugin, latest, releases };
  });
}
