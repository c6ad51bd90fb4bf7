import type { Settings, Withheld } from '../model/catalog.ts';
import type { Facet, FacetOption } from '../model/facets.ts';
import type { PluginName } from '../model/ids.ts';
import type { Release } from '../model/release.ts';
import type { Stability } from '../model/versions.ts';
import type { FileType, ProjectType } from '../model/schemas/api.ts';
import type { Changes, Contributions } from '../model/schemas/contributions.ts';
import type { PluginSummary } from '../model/summary.ts';
import { rootFrom } from '../model/urls.ts';
import type { Plan } from '../plan/plan.ts';
import type { Section } from '../inspect/report/sections.ts';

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

export interface VersionRow {
  readonly version: string;
  readonly date?: string;
  readonly deprecated: boolean;
  readonly heldBack: boolean;
  readonly runnable: boolean;
  readonly stability: Stability;
  /** Of its main archive. */
  readonly size?: number;
  readonly changes?: Changes;
}

/** A README, changelog or licence, ready to show. */
export interface ShownDocument {
  /** The only markup that a page takes from outside. It has been through the sanitiser. */
  readonly safeHtml: string;
  /** Where the whole text is in the output. */
  readonly path: string;
  readonly isCut: boolean;
}

export type Documents = Partial<Record<'readme' | 'changelog' | 'license', ShownDocument>>;

export interface ShownReview {
  readonly sections: readonly Section[];
  /** The version against which it has gained nothing. */
  readonly unchangedSince?: string;
  readonly caveat: string;
}

interface PluginList {
  readonly list: Paged<PluginSummary>;
}

/** Which template a page uses, and all that it shows. */
export type View =
  | (PluginList & {
      readonly view: 'home';
      readonly facets: readonly FacetGroup[];
      readonly recent: readonly PluginSummary[];
    })
  | (PluginList & {
      readonly view: 'browse';
      readonly facets: readonly FacetGroup[];
      readonly hasWaiting: boolean;
    })
  | (PluginList & { readonly view: 'facet'; readonly facet: Facet; readonly value: string })
  | { readonly view: 'publishers'; readonly list: Paged<FacetOption> }
  | {
      readonly view: 'plugin';
      readonly release: Release;
      /** Absent while every version is held back. */
      readonly latestVersion?: string;
      /** Only on a plug-in's main page. */
      readonly versions?: readonly VersionRow[];
      readonly documents?: Documents;
      readonly contributions?: Contributions;
      readonly review?: ShownReview;
      /** Only on a plug-in's main page. */
      readonly waiting?: readonly Withheld[];
    }
  | {
      readonly view: 'api';
      readonly example?: PluginName;
      readonly schemas: readonly { readonly name: string; readonly description?: string }[];
    }
  | {
      readonly view: 'connect';
      /** The id of an extension that editors can install. */ readonly example?: string;
    }
  | { readonly view: 'file-types'; readonly types: readonly FileType[] }
  | { readonly view: 'project-types'; readonly types: readonly ProjectType[] }
  | {
      readonly view: 'project-type';
      readonly type: ProjectType;
      readonly parents: readonly Pick<ProjectType, 'id' | 'title'>[];
      readonly heirs: readonly Pick<ProjectType, 'id' | 'title'>[];
      readonly plugins: readonly PluginSummary[];
    }
  | { readonly view: 'workspace'; readonly assemblies: readonly string[] }
  | {
      readonly view: 'assembly';
      readonly name: string;
      readonly requests: readonly string[];
      readonly plan: Plan;
      readonly plugins: readonly PluginSummary[];
    }
  | {
      readonly view: 'waiting';
      readonly releases: readonly (Withheld & { readonly hasPage: boolean })[];
    }
  | { readonly view: 'not-found' };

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
