// A plug-in's own meta.yaml or che-plugin.yaml, which is copied to its place with the files that go with it.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { checkSpec } from '../../load/checks/spec.ts';
import { isInside } from '../../load/folder.ts';
import { readDefinition, readStandaloneChePlugin } from '../../load/formats/che-plugin.ts';
import type { Draft } from '../../load/formats/draft.ts';
import { readMeta } from '../../load/formats/read-draft.ts';
import { toSourceText } from '../../load/read-text.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey, parseYaml } from '../../load/yaml/read.ts';
import { REGISTRY_RELATIVE } from '../../model/archives.ts';
import { pluginKey } from '../../model/ids.ts';
import { isImage } from '../../model/media-types.ts';
import { isPlainPath, normalizeWritten, paths } from '../../model/paths.ts';
import type { Entry } from '../../model/registry.ts';
import { isWebUrl } from '../../model/urls.ts';
import { LATEST } from '../../model/versions.ts';
import { quote } from '../../util/text.ts';
import { checkId } from './che-items.ts';
import type { FileContext, Imported } from './context.ts';
import { isFile } from './lists/find-archive.ts';
import { notImported } from './lists/list-item.ts';
import { STANDARD_INPUT } from './read-input.ts';

const DEFINITION = 'che-plugin.yaml';
/** What belongs to an entry even in a folder that has other things too, such as the top of its repository. */
const COMPANION = /^(che-plugin\.yaml|icon\.\w+)$/i;

export function importEntryFile(
  top: Place,
  name: 'meta.yaml' | typeof DEFINITION,
  context: FileContext,
): Imported[] {
  const { path, source, registryEditor } = context;
  const folder = path === STANDARD_INPUT ? undefined : dirname(resolve(path));
  const hasId = name === 'meta.yaml' || hasKey(top, 'id');
  const meta =
    name === DEFINITION && basename(path) === DEFINITION
      ? readBeside('meta.yaml', folder, context)
      : undefined;
  if (meta) return importEntryFile(meta.place, 'meta.yaml', { ...context, ...meta });

  const beside = name === 'meta.yaml' ? readBeside(DEFINITION, folder, context)?.place : undefined;
  const draft =
    name === 'meta.yaml'
      ? readMeta(top, beside && readDefinition(beside), [], new Map())
      : hasId
        ? readStandaloneChePlugin(top, [])
        : undefined;
  const awaiting = name === DEFINITION ? entryAwaiting(draft, top, context) : undefined;
  if (awaiting) {
    const { publisher, name: plugin, version, file } = awaiting.release;
    const target = posix.join(posix.dirname(file), DEFINITION);
    return [
      {
        plugin: { publisher, name: plugin },
        version,
        name,
        target,
        content: source.text,
        at: top.location,
      },
    ];
  }
  if (!draft) {
    top.error(
      notImported(
        'This che-plugin.yaml does not say which plug-in it is.',
        'Add "id: publisher.name", "version: 1.0.0" and "type: Che Plugin" at its top, or import the meta.yaml that goes with it first.',
      ),
    );
    return [];
  }
  checkId(
    draft,
    draft.place.at('name'),
    'Give it a publisher, a name and a version of letters, digits, ".", "_" and "-".',
  );
  checkSpec(draft);
  const version = folder !== undefined && basename(folder) === LATEST ? LATEST : draft.version;
  const isKnown = registryEditor.has(draft);
  return [
    {
      plugin: { publisher: draft.publisher, name: draft.name },
      version,
      keepsSpelling: !isKnown,
      name: `${version}/${name}`,
      content: source.text,
      ...(folder !== undefined && filesWith(draft, folder, version, basename(path))),
      at: top.location,
    },
  ];
}

function readBeside(name: string, folder: string | undefined, { source, problems }: FileContext) {
  const path = join(folder ?? '', name);
  if (folder === undefined || !isFile(path)) return undefined;
  const text = toSourceText(
    posix.join(posix.dirname(source.file), name),
    readFileSync(path),
    problems,
  );
  const place = text && parseYaml(text, problems);
  return place && { path, source: text, place };
}

/** The entry of the first format that names its definition only by an address, if this file is that definition. */
function entryAwaiting(
  draft: Draft | undefined,
  top: Place,
  { registryEditor, path }: FileContext,
): Entry | undefined {
  const [container] = draft ? [] : (readDefinition(top).spec.containers ?? []);
  const hints = [basename(path).replace(/\.ya?ml$/, ''), container?.name];
  const found = registryEditor.registry.entries.filter(({ release, remote }) => {
    if (!remote?.definition) return false;
    if (draft) return pluginKey(release) === pluginKey(draft) && release.version === draft.version;
    return hints.some((it) => it === release.name || release.file.split('/').at(-3) === it);
  });
  return found.length === 1 ? found[0] : undefined;
}

/** The files beside an entry, and those under its registry's `v3/` that it names. */
function filesWith(
  { about, spec, place, version: own }: Draft,
  folder: string,
  version: string,
  file: string,
) {
  const isOwnFolder = [version, own].includes(basename(folder));
  const siblings = readdirSync(folder, { withFileTypes: true })
    .filter((it) => it.isFile() && !it.name.startsWith('.') && it.name !== file)
    .filter((it) => isOwnFolder || COMPANION.test(it.name))
    .map((it) => it.name);
  const named = [
    { written: about.icon ?? '', at: place.at('icon') },
    ...(spec.extensions ?? []).map((written, index) => ({
      written,
      at: place.at('spec', 'extensions', index),
    })),
  ].filter(({ written }) => written !== '' && !isWebUrl(written) && !written.startsWith('vscode:'));

  const beside = new Map(siblings.map((it) => [it, join(folder, it)]));
  const shared = new Map<string, string>();
  for (const { written, at } of named) {
    const isShared = written.startsWith('/') || written.startsWith(REGISTRY_RELATIVE);
    const path = normalizeWritten(
      written.replace(REGISTRY_RELATIVE, '').replace(/^\/?(v3\/)?/, ''),
    );
    // Only what a build would publish is taken, so that an entry cannot have a private file copied into git.
    const isPublishable =
      isPlainPath(path) &&
      (isImage(path) || /\.(vsix|theia)$|^resources\/[^.]*$|\/vspackage$/i.test(path));
    const own = isPublishable && !isShared ? fileWithin(folder, path) : undefined;
    const found =
      own ??
      (isPublishable
        ? registryRootsAbove(folder)
            .map((it) => fileWithin(it, path))
            .find(Boolean)
        : undefined);
    if (found) (own ? beside : shared).set(own ? path : posix.join(paths.che, path), found);
    else
      at.warning({
        code: 'missing-file',
        message: `${quote(written)} is not at hand, so it is not copied.`,
        fix: 'Put it beside the new entry, and name it there.',
      });
  }
  return { beside, shared };
}

/** An entry lies at `v3/plugins/publisher/name/version/`, or less deep. */
function registryRootsAbove(folder: string): string[] {
  return [3, 4, 5]
    .map((levels) => resolve(folder, '../'.repeat(levels)))
    .flatMap((it) => [join(it, paths.che), it]);
}

function fileWithin(folder: string, path: string): string | undefined {
  const file = join(folder, path);
  return isFile(file) && isInside(realpathSync(folder), realpathSync(file)) ? file : undefined;
}
