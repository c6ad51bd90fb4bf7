import type { Settings, Withheld } from '../model/catalog.ts';
import type { Facet, FacetOption } from '../model/facets.ts';
import type { PluginName } from '../model/ids.ts';
import type { PluginSummary } from '../model/summary.ts';
import type { Unpublished } from '../model/unpublished.ts';
import { rootFrom } from '../model/urls.ts';
import type { AdviceView } from './advice-views.ts';
import type { ConnectView } from './connect-view.ts';
import type { OwnPageView } from './own-page-view.ts';
import type { PluginView, WaitingReview } from './plugin-view.ts';

export const SITE_PATHS = {
  browse: 'browse/',
  publishers: 'publishers/',
  waiting: 'waiting/',
  connect: 'connect/',
  fileTypes: 'file-types/',
  projectTypes: 'project-types/',
  projectType: (id: string) => `project-types/${id}/`,
  workspace: 'workspace/',
  assembly: (name: string) => `assembly/${name}/`,
  // Not api/, which is where Open VSX clients look for theirs.
  api: 'api-docs/',
} as const;

/** The settings, with theme files as their paths in the output. */
export interface Site extends Omit<Settings, 'theme'> {
  readonly theme: { readonly logo?: string; readonly css?: string; readonly footer?: string };
}

export interface Paged<Item> {
  readonly items: readonly Item[];
  readonly total: number;
  /** Counts from 1. */
  readonly number: number;
  readonly pageCount: number;
  readonly firstPage: string;
}

export interface FacetGroup {
  readonly facet: Facet;
  /** The commonest values. */
  readonly options: readonly FacetOption[];
  /** How many values there are in all. */
  readonly total: number;
}

interface PluginList {
  readonly list: Paged<PluginSummary>;
}

interface Searchable {
  /** Set if search has nothing to find, not even something blocked, and so no index. */
  readonly isEmpty: boolean;
}

/** Which template a page uses, and all that it shows. */
export type View =
  | (PluginList &
      Searchable & {
        readonly view: 'home';
        readonly facets: readonly FacetGroup[];
        readonly recent: readonly PluginSummary[];
      })
  | (PluginList &
      Searchable & {
        readonly view: 'browse';
        readonly facets: readonly FacetGroup[];
        readonly hasWaiting: boolean;
      })
  | (PluginList & { readonly view: 'facet'; readonly facet: Facet; readonly value: string })
  | { readonly view: 'publishers'; readonly list: Paged<FacetOption> }
  | PluginView
  | {
      readonly view: 'api';
      readonly example?: PluginName;
      readonly schemas: readonly { readonly name: string; readonly description?: string }[];
    }
  | ConnectView
  | AdviceView
  | OwnPageView
  | {
      readonly view: 'waiting';
      readonly releases: readonly Withheld[];
    }
  | {
      readonly view: 'unpublished';
      readonly item: Unpublished;
      /** The plug-ins on offer that the reason for its block mentions. */
      readonly alternatives: readonly PluginSummary[];
      /** Of its newest version that needs an approval. */
      readonly review?: WaitingReview;
    }
  | (Searchable & { readonly view: 'not-found' })
  | (Searchable & { readonly view: 'item' });

export type PageDraft = View & {
  /** Relative to the output: a folder with its final slash, or an .html file. */
  readonly path: string;
};

export type Page = PageDraft & { readonly site: Site };

export type PageOf<Name extends View['view']> = Extract<Page, { view: Name }>;
export type RenderPage = (page: Page) => Promise<string>;

export interface PageLocals {
  readonly page: Page;
  /** Put before a path in the output to link to it from this page. */
  readonly root: string;
}

export function rootOf(page: Page): string {
  return rootFrom(page.path);
}

export function localsFor(page: Page): PageLocals {
  return { page, root: rootOf(page) };
}

export function pagePath(firstPage: string, number: number): string {
  return number === 1 ? firstPage : `${firstPage}${number}/`;
}

/** The address of a workspace with exactly these plug-ins. */
export function workspaceWith(requests: readonly string[]): string {
  return `${SITE_PATHS.workspace}?plugins=${requests.map(encodeURIComponent).join(',')}`;
}
