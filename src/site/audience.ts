// Whom a site speaks to first, and what it leaves out because it would say nothing.
import type { Settings } from '../model/catalog.ts';
import { CHE, editorsFor, type Editor } from '../model/editors.ts';
import type { Facet } from '../model/facets.ts';

type Audience = Pick<Settings, 'clients' | 'content'>;

export const isForChe = ({ clients }: Audience): boolean => clients.includes('che');

/** Without containers, a workspace is only a list of extensions. */
export function hasWorkspaces(site: Audience): boolean {
  return isForChe(site) && site.content?.hasContainers === true;
}

/** What a visitor sees until they pick. */
export function firstEditorOf(site: Audience): Editor {
  return isForChe(site) && site.content?.isMostlyForChe
    ? CHE
    : (editorsFor(site.clients)[0] ?? CHE);
}

export function isFacetShown(site: Audience, facet: Facet): boolean {
  return !site.content?.uniform.includes(facet) && (facet !== 'runs' || hasWorkspaces(site));
}

/** Che's users know a plug-in by its own id, and everyone else by the id of its extension. */
export function idFor(
  editor: Pick<Editor, 'id'>,
  pluginId: string,
  extensionId: string | undefined,
): string {
  return editor.id === CHE.id ? pluginId : (extensionId ?? pluginId);
}
