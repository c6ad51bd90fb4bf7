import { mainArchiveOf, underChe, type Archive } from '../../model/archives.ts';
import type { Plugin } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import { Fault } from '../../model/fault.ts';
import { pluginId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import type { Icon, Release } from '../../model/release.ts';
import { mapReleases } from '../../resolve/map-releases.ts';
import type { Reporter } from '../../resolve/reporter.ts';
import { fetchContents } from './archive-contents.ts';
import { copiesOf, fetchAll, type FetchContext } from './fetch-all.ts';

interface Gap {
  readonly release: Release;
  readonly url: string;
  readonly parts: readonly string[];
  readonly fault: Fault;
}

const PART_NAMES = {
  readme: 'README',
  changelog: 'changelog',
  license: 'licence text',
  icon: 'icon',
};

/** Gives releases their documents and icons. What cannot be had is left out, with a warning. */
export async function attachContents(
  plugins: readonly Plugin[],
  context: FetchContext,
): Promise<Plugin[]> {
  const { store, report } = context;
  const releases = plugins.flatMap((plugin) => plugin.releases);
  const contents = await fetchContents(releases, store);
  const icons = await fetchAll(
    releases.flatMap(({ icon }) => (icon.file ? [] : (icon.locked ?? []))),
    async (icon) => {
      const path = paths.icon(icon.sha256, icon.type);
      return { path, source: await store.icon({ ...icon, ...copiesOf(path, context) }) };
    },
  );
  const gaps: Gap[] = [];

  function withContents(archive: Archive, release: Release): Archive {
    const found = contents.get(archive);
    if (!(found instanceof Fault)) return found ? { ...archive, contents: found } : archive;
    const parts = archive.facts?.extension.includes.map((part) => PART_NAMES[part]) ?? [];
    gaps.push({ release, url: archive.url, parts: ['manifest', ...parts], fault: found });
    return archive;
  }

  function iconOf(release: Release): Icon {
    const { icon } = release;
    const remote = icon.locked && icons.get(icon.locked);
    if (remote instanceof Fault)
      gaps.push({ release, url: icon.url ?? '', parts: ['icon'], fault: remote });
    const file =
      icon.file ??
      (remote instanceof Fault ? undefined : remote) ??
      mainArchiveOf(release)?.contents?.icon;
    return file ? { ...icon, file, url: icon.url ?? `/${underChe(file)}` } : icon;
  }

  const attached = mapReleases(plugins, (release) => {
    const next = { ...release, archives: release.archives.map((it) => withContents(it, release)) };
    return { ...next, icon: iconOf(next) };
  });
  reportGaps(gaps, report);
  return attached;
}

/** One warning for each plug-in and cause, however many versions and platforms it has. */
function reportGaps(gaps: readonly Gap[], report: Reporter): void {
  for (const same of groupBy(
    gaps,
    ({ release, fault }) => `${pluginId(release)} ${fault.message}`,
  ).values()) {
    const [{ release, url, fault }] = same;
    const list = (words: string[]) => [...new Set(words)].join(', ');
    const subject = `${pluginId(release)} ${list(same.map((gap) => gap.release.version))}`;
    const message = `${subject} is published without its ${list(same.flatMap((gap) => gap.parts))}. ${fault.message}`;
    report('warning', release, url, { code: 'left-out', message, fix: fault.fix });
  }
}
