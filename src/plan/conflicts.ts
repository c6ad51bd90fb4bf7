import { extensionKey } from '../model/ids.ts';
import { isExtension } from '../model/release.ts';
import { groupBy } from '../util/collections.ts';
import { quote } from '../util/text.ts';
import { PLUGINS_VOLUME } from './broker.ts';
import { extensionIdsOf, type Chosen } from './choose.ts';
import { keyConflicts } from './key-conflicts.ts';
import type { Conflict } from './plan.ts';

/** The first format's id for Che-Theia, which its plug-ins still name. */
const RENAMED_EDITORS = new Map([['org.eclipse.che.editor.theia', 'eclipse.che-theia']]);

const both = (ids: readonly string[]) => ids.join(' and ');

export function conflictsIn(chosen: readonly Chosen[]): Conflict[] {
  /** A conflict for each value that more than one plug-in has. */
  function shared(
    kind: Conflict['kind'],
    valuesOf: (it: Chosen) => readonly string[],
    describe: (value: string) => string,
  ): Conflict[] {
    const uses = chosen.flatMap((it) =>
      [...new Set(valuesOf(it))].map((value) => ({ value, id: it.plugin.id })),
    );
    return [...groupBy(uses, ({ value }) => value)]
      .map(([value, users]) => ({ value, plugins: users.map(({ id }) => id) }))
      .filter(({ plugins }) => plugins.length > 1)
      .map(({ value, plugins }) => ({
        kind,
        plugins,
        message: `${both(plugins)} ${describe(value)}.`,
      }));
  }
  const portsOf = ({ release }: Chosen) =>
    [
      ...release.containers.flatMap((it) => it.ports),
      ...release.endpoints.map((it) => it.targetPort),
    ].map(String);
  const urlsOf = ({ release }: Chosen) =>
    release.archives.filter((it) => it.usedByChe).map(({ url }) => url);
  // An archive that has not been read has no id to compare, but one address is one extension.
  const unread = new Set(
    chosen.flatMap(({ release }) => release.archives.flatMap((it) => (it.extension ? [] : it.url))),
  );
  const editors = chosen.filter(({ release }) => release.type === 'Che Editor');
  return [
    ...shared(
      'editors',
      (it) => (editors.includes(it) ? ['editor'] : []),
      () => 'are editors, and a workspace has one',
    ),
    ...(editors.length === 1
      ? editors.flatMap((editor) => chosen.flatMap((it) => unsupported(it, editor)))
      : []),
    ...shared(
      'port',
      portsOf,
      (port) => `listen on port ${port}, and a workspace's containers share one network`,
    ),
    ...shared(
      'endpoint',
      ({ release }) => release.endpoints.map(({ name }) => name),
      (name) => `have an endpoint named ${quote(name)}`,
    ),
    ...shared(
      'extension',
      ({ release }) => extensionIdsOf(release),
      (id) => `ship the extension ${id}, which an editor loads once`,
    ),
    ...shared(
      'extension',
      (it) => urlsOf(it).filter((url) => unread.has(url)),
      (url) =>
        `ship the archive ${quote(url.replace(/^.*\/(?=.)/, ''))}, which an editor loads once`,
    ),
    ...keyConflicts(chosen),
  ];
}

function unsupported({ plugin, release }: Chosen, editor: Chosen): Conflict[] {
  const spelt = (id: string) => {
    const dotted = extensionKey(id).replace(/[/:].*/, '');
    return RENAMED_EDITORS.get(dotted) ?? dotted;
  };
  const conflict = (message: string): Conflict[] => [
    { kind: 'unsupported-editor', plugins: [plugin.id, editor.plugin.id], message },
  ];
  if (plugin === editor.plugin) return [];
  if (release.editors.length > 0) {
    const isMadeFor = release.editors.some((id) =>
      [spelt(editor.plugin.id), editor.plugin.name.toLowerCase()].includes(spelt(id)),
    );
    return isMadeFor
      ? []
      : conflict(`${plugin.id} is made for ${both(release.editors)}, not for ${editor.plugin.id}.`);
  }
  const loadsExtensions = editor.release.containers.some(({ volumes }) =>
    volumes.some(({ name }) => name === PLUGINS_VOLUME.name),
  );
  if (loadsExtensions || !isExtension(release.type)) return [];
  return conflict(
    `${plugin.id} is an extension, but ${editor.plugin.id} does not mount the volume ${quote(PLUGINS_VOLUME.name)}, where Che puts those.`,
  );
}
