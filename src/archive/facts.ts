import { toReleaseVersion } from '../model/extensions.ts';
import { EXTENSION_ID, isIdPart } from '../model/ids.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import type { Language } from '../model/schemas/contributions.ts';
import type { Extension, Part } from '../model/schemas/lock.ts';
import { quote, shorten } from '../util/text.ts';
import { stabilityOf } from '../model/versions.ts';
import { countContributions } from './contribution-counts.ts';
import { readLanguages, textsIn } from './contributions.ts';
import { invalidArchive } from './faults.ts';
import { isObject, objectIn, type JsonObject } from './package-json.ts';
import type { VsixManifest } from './vsix-manifest.ts';

/** A lock is read in pull requests, so no archive may fill it. */
const TEXT_LENGTH = 1000;
const WORD_LENGTH = 100;
const LIST_LENGTH = 50;
const LANGUAGE_COUNT = 200;

/** Only the identity has to be right. Any other field that is malformed counts as absent. */
export function toFacts(
  manifest: JsonObject,
  vsix: VsixManifest | undefined,
  includes: Part[],
): Extension {
  const engines = objectIn(manifest.engines);
  const theia = objectIn(manifest.theiaPlugin);
  const hasNode = Boolean(textOf(manifest.main) ?? textOf(theia.backend));
  const hasBrowser = Boolean(textOf(manifest.browser) ?? textOf(theia.frontend));
  const platform = textOf(vsix?.platform)?.toLowerCase() ?? UNIVERSAL;
  if (!isIdPart(platform)) throw invalidArchive(`${quote(platform)} is not a target platform.`);

  return {
    ...identityOf(manifest),
    platform,
    format: vsix ? 'vsix' : 'theia',
    preRelease: vsix?.properties.get('Code.PreRelease')?.toLowerCase() === 'true' || undefined,
    preview: manifest.preview === true || undefined,
    engine: textOf(vsix ? engines.vscode : engines.theiaPlugin, WORD_LENGTH),
    displayName: translatedTextOf(manifest.displayName),
    description: translatedTextOf(manifest.description),
    license: textOf(
      isObject(manifest.license) ? manifest.license.type : manifest.license,
      WORD_LENGTH,
    ),
    repository: repositoryOf(manifest),
    categories: wordsOf(manifest.categories),
    keywords: wordsOf(manifest.keywords),
    entryPoints: [
      ...(hasNode ? ['node' as const] : []),
      ...(hasBrowser ? ['browser' as const] : []),
    ],
    kinds: kindsOf(manifest, vsix, hasNode, hasBrowser),
    apiProposals: wordsOf(manifest.enabledApiProposals),
    dependencies: idsOf(manifest.extensionDependencies),
    pack: idsOf(manifest.extensionPack),
    contributes: countContributions(manifest),
    languages: readLanguages(manifest)
      .filter(({ id }) => id)
      .slice(0, LANGUAGE_COUNT)
      .map(toLockedLanguage),
    onLanguages: eventsOf(manifest, 'onLanguage:'),
    workspaceContains: eventsOf(manifest, 'workspaceContains:'),
    flaws: [],
    includes,
  };
}

function identityOf(manifest: JsonObject): Pick<Extension, 'id' | 'version'> {
  function part(key: string, isValid: (text: string) => boolean): string {
    const value = textOf(manifest[key]);
    if (value === undefined) throw invalidArchive(`Its package.json has no ${quote(key)}.`);
    if (isValid(value)) return value;
    throw invalidArchive(`In its package.json, ${quote(value)} is not a valid ${quote(key)}.`);
  }
  const publisher = part('publisher', (text) => isIdPart(text) && !text.includes('.'));
  const name = part('name', isIdPart);
  const version = part(
    'version',
    (text) => isIdPart(toReleaseVersion(text)) && stabilityOf(text) !== 'channel',
  );
  return { id: `${publisher}.${name}`, version: toReleaseVersion(version) };
}

function textOf(value: unknown, length = TEXT_LENGTH): string | undefined {
  return typeof value === 'string' && value.trim() ? shorten(value.trim(), length) : undefined;
}

/** A placeholder without a text says less than the fallback does. */
function translatedTextOf(value: unknown): string | undefined {
  const text = textOf(value);
  return /^%\S+%$/.test(text ?? '') ? undefined : text;
}

function wordsOf(value: unknown, wordLength = WORD_LENGTH, listLength = LIST_LENGTH): string[] {
  const words = [value].flat().flatMap((item) => textOf(item, wordLength) ?? []);
  return [...new Set(words)].slice(0, listLength);
}

function toLockedLanguage({ id, firstLine, ...lists }: Language): Language {
  const bounded = (words: readonly string[]) => wordsOf(words, WORD_LENGTH, LANGUAGE_COUNT);
  return {
    id: shorten(id, WORD_LENGTH),
    aliases: bounded(lists.aliases),
    extensions: bounded(lists.extensions),
    filenames: bounded(lists.filenames),
    filenamePatterns: bounded(lists.filenamePatterns),
    firstLine: textOf(firstLine),
  };
}

function eventsOf({ activationEvents }: JsonObject, prefix: string): string[] {
  const events = textsIn(activationEvents).filter((event) => event.startsWith(prefix));
  return wordsOf(
    events.map((event) => event.slice(prefix.length)),
    2 * WORD_LENGTH,
    LANGUAGE_COUNT,
  );
}

function idsOf(value: unknown): string[] {
  return wordsOf(value, TEXT_LENGTH, 1000).filter((id) => EXTENSION_ID.test(id));
}

/** npm allows `owner/name` and several spellings of a git address. */
function repositoryOf({ repository }: JsonObject): string | undefined {
  return textOf(isObject(repository) ? repository.url : repository)
    ?.replace(/^(?:github:)?([-\w]+\/[-.\w]+)$/, 'https://github.com/$1')
    .replace(/^git@([^:/]+):/, 'https://$1/')
    .replace(/^(?:git\+)?(?:git|ssh):\/\//, 'https://')
    .replace(/^git\+/, '')
    .replace(/^(https?:\/\/)[^/@]*@/, '$1')
    .replace(/\.git$/, '');
}

function kindsOf(
  manifest: JsonObject,
  vsix: VsixManifest | undefined,
  hasNode: boolean,
  hasBrowser: boolean,
): string[] {
  const recorded = wordsOf(vsix?.properties.get('Code.ExtensionKind')?.split(','));
  if (recorded.length > 0) return recorded;
  const written = wordsOf(manifest.extensionKind);
  const usual = hasNode ? ['workspace'] : hasBrowser ? [] : ['ui', 'workspace'];
  const web = hasBrowser || !hasNode ? ['web'] : [];
  return [...new Set([...(written.length > 0 ? written : usual), ...web])];
}
