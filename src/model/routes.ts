import type { Client } from './editors.ts';
import { paths } from './paths.ts';

export interface Route {
  readonly operationId: string;
  readonly api: 'catalog' | 'che';
  /** Relative to the registry's address, with `{parameters}`. */
  readonly path: string;
  readonly summary: string;
}

const plugin = { publisher: '{publisher}', name: '{name}' };
const cheRelease = paths.cheRelease({ ...plugin, version: '{version}' });

/** The public routes, from which both the OpenAPI document and the API page are made. */
export const ROUTES = [
  {
    operationId: 'listPlugins',
    api: 'catalog',
    path: paths.catalogIndex,
    summary: 'One short row for each plug-in.',
  },
  {
    operationId: 'getPlugin',
    api: 'catalog',
    path: paths.catalogPlugin(plugin),
    summary: 'One plug-in with all its versions. The path is in lower case.',
  },
  {
    operationId: 'listFileTypes',
    api: 'catalog',
    path: paths.fileTypes,
    summary: 'Each language with its file names and its plug-ins.',
  },
  {
    operationId: 'listProjectTypes',
    api: 'catalog',
    path: paths.projectTypes,
    summary: 'Each kind of project with the files that identify it and its plug-ins.',
  },
  {
    operationId: 'listBlocked',
    api: 'catalog',
    path: paths.blocked,
    summary: 'What is blocked, with the reasons.',
  },
  {
    operationId: 'getSchema',
    api: 'catalog',
    path: paths.schema('{schema}'),
    summary: 'The JSON Schema of a reply, or of a file that curators write.',
  },
  {
    operationId: 'getOpenApi',
    api: 'catalog',
    path: paths.openApi,
    summary: 'These routes as an OpenAPI 3.1 document.',
  },
  {
    operationId: 'listCheReleases',
    api: 'che',
    path: paths.cheIndex,
    summary: 'One row for each version, and one for each "latest". The folder answers the same.',
  },
  {
    operationId: 'getCheMeta',
    api: 'che',
    path: `${cheRelease}meta.yaml`,
    summary: 'What the plug-in broker reads. The version may be "latest".',
  },
  {
    operationId: 'getCheDevfile',
    api: 'che',
    path: `${cheRelease}devfile.yaml`,
    summary: 'The release as a devfile 2.1.0. VS Code extensions have none.',
  },
  {
    operationId: 'getCheTheiaPlugin',
    api: 'che',
    path: `${cheRelease}che-theia-plugin.yaml`,
    summary: 'An extension as Che-Theia reads it in a DevWorkspace.',
  },
  {
    operationId: 'listImages',
    api: 'che',
    path: paths.cheImages,
    summary: 'Every container image that a release names, one to a line.',
  },
] as const satisfies readonly Route[];

export function routesFor(clients: readonly Client[]): Route[] {
  return ROUTES.filter(({ api }) => api !== 'che' || clients.includes('che'));
}
