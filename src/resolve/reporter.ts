import { pluginKey, releaseId } from '../model/ids.ts';
import { wholeFile, type Finding, type Problems, type Severity } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';

/** Reports a finding at the line that names this address or image, or else at the release's entry. */
export type Reporter = (
  severity: Severity,
  release: Release,
  url: string,
  finding: Finding,
) => void;

export function reporterFor({ entries, sourceConfigs }: Registry, problems: Problems): Reporter {
  const byId = new Map(entries.map((entry) => [releaseId(entry.release), entry]));
  const sourced = new Map(sourceConfigs.map((it) => [pluginKey(it), it.remote]));
  return (severity, release, url, finding) => {
    const { remote = sourced.get(pluginKey(release)), idAt = wholeFile(release.file) } =
      byId.get(releaseId(release)) ?? {};
    const reference = [
      ...(remote?.archives ?? []),
      ...(remote?.images ?? []),
      remote?.icon,
      remote?.definition,
    ].find((it) => it?.text === url);
    problems.add(severity, reference?.at ?? idAt, finding);
  };
}
