import { dump } from 'js-yaml';
import type { PluginName } from '../model/ids.ts';
import type { Proposal } from './registry-editor.ts';

/** YAML for people to read and edit: quoted only where it has to be, and without undefined values. */
export function toEntryText(fields: object): string {
  return dump(fields, { lineWidth: -1, noRefs: true, skipInvalid: true });
}

export function sourceProposal(plugin: PluginName, fields: object): Proposal {
  return { plugin, name: 'source.yaml', content: toEntryText(fields) };
}
