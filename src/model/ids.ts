import { slug } from '../util/text.ts';

export interface PluginName {
  readonly publisher: string;
  readonly name: string;
}

export interface ReleaseName extends PluginName {
  readonly version: string;
}

/** The prefix of an archive that an entry names by id instead of by address. */
export const BY_ID = 'vscode:extension/';

/** Each part of an id becomes a folder name, so it may not start with a dot or a dash. */
export const ID_PART = /^[A-Za-z0-9_][-._A-Za-z0-9]{0,127}$/;

/** The `publisher.name` of a VS Code extension. Only the name may have further dots. */
export const EXTENSION_ID = /^[A-Za-z0-9_][-\w]{0,127}\.[A-Za-z0-9_][-.\w]{0,127}$/;

/** A folder with one of these names would take the place of a generated file. */
const GENERATED_FILE = /^index\.(html|json)$/i;

export function isIdPart(text: string): boolean {
  return ID_PART.test(text) && !GENERATED_FILE.test(text);
}

/** `publisher/name`, in the entry's own spelling. */
export function pluginId({ publisher, name }: PluginName): string {
  return `${publisher}/${name}`;
}

/** `publisher/name/version`, in the entry's own spelling. */
export function releaseId(release: ReleaseName): string {
  return `${pluginId(release)}/${release.version}`;
}

/** The key of a plug-in in maps: `publisher/name` in lower case. */
export function pluginKey(plugin: PluginName): string {
  return pluginId(plugin).toLowerCase();
}

/** A plug-in as someone wrote it, perhaps narrowed to a version. */
export interface Reference {
  readonly plugin: string;
  readonly version?: string;
}

/** Reads `publisher/name` or `publisher.name`, followed by an optional `@version` or `/version`. */
export function parseReference(text: string): Reference | undefined {
  const match = /^([-.\w]+\/[-.\w]+|[-.\w]+\.[-\w]+)(?:[@/]([-.\w]+))?$/.exec(text.trim());
  return match?.[1] === undefined ? undefined : { plugin: match[1], version: match[2] };
}

/** `acme/tool` as editors write it: `acme.tool`. */
export function toDottedId(id: string): string {
  return id.replace('/', '.');
}

/** `acme.tool` as paths and JSON have it: `acme/tool`. */
export function toSlashedId(id: string): string {
  return id.replace('.', '/');
}

/** The key of an extension in maps: `publisher.name` in lower case. */
export function extensionKey(plugin: PluginName | string): string {
  return toDottedId(typeof plugin === 'string' ? plugin.toLowerCase() : pluginKey(plugin));
}

/** The two spellings that name a plug-in, in lower case. */
export function spellingsOf(plugin: PluginName): [slashed: string, dotted: string] {
  return [pluginKey(plugin), extensionKey(plugin)];
}

export function splitPluginId(id: string): PluginName {
  const [publisher = '', ...rest] = id.split('/');
  return { publisher, name: rest.join('/') };
}

export function splitExtensionId(id: string): PluginName {
  const dot = id.indexOf('.');
  return { publisher: id.slice(0, dot), name: id.slice(dot + 1) };
}

/** Splits a v1 id at its last dot. An id without a dot takes its publisher from the `publisher` text. */
export function splitV1Id(id: string, publisherText: string): PluginName {
  const dot = id.lastIndexOf('.');
  if (dot < 0) return { publisher: slug(publisherText), name: id };
  return { publisher: id.slice(0, dot), name: id.slice(dot + 1) };
}

export const MAX_NAME_LENGTH = 63;

/** The nearest name that Kubernetes and devfiles accept. */
export function kubernetesName(text: string): string {
  return slug(text).slice(0, MAX_NAME_LENGTH).replace(/-$/, '') || 'unnamed';
}

/** Whether a reference names this plug-in, and this version if it has one. */
export function refersTo(reference: Reference, plugin: PluginName, version?: string): boolean {
  return (
    spellingsOf(plugin).includes(reference.plugin.toLowerCase()) &&
    (reference.version === undefined || reference.version.toLowerCase() === version?.toLowerCase())
  );
}
