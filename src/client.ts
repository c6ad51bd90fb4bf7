// Reads a deployed registry, in Node or in a browser.
import { engineAccepts } from './model/engines.ts';
import { FileTypes } from './model/file-types.ts';
import { extensionKey, isIdPart, splitExtensionId, type PluginName } from './model/ids.ts';
import { paths } from './model/paths.ts';
import { buildFor, CHE_PLATFORM } from './model/platforms.ts';
import { isOnOffer, matching } from './model/requests.ts';
import type {
  CatalogIndexJson,
  CatalogPluginJson,
  FileType,
  FileTypesJson,
  ProjectType,
  ProjectTypesJson,
  ReleaseJson,
} from './model/schemas/api.ts';
import { planWorkspace } from './plan/plan-workspace.ts';
import type { Plan } from './plan/plan.ts';
import { groupBy } from './util/collections.ts';

export type { CatalogPluginJson, FileType, Plan, ProjectType, ReleaseJson };
export type PluginRow = CatalogIndexJson['plugins'][number];

export interface ResolveOptions {
  /** A version, a channel or a semver range. Default: any. */
  readonly range?: string;
  /** The version of VS Code that it must run on, such as `1.96.0`. Default: any. */
  readonly editor?: string;
  /** Default: `linux-x64`. */
  readonly platform?: string;
  /** Whether a range may give a pre-release. */
  readonly preReleases?: boolean;
}

export interface Resolved {
  readonly release: ReleaseJson;
  /** The builds for that platform, each with a full `url`. */
  readonly archives: ReleaseJson['archives'];
}

/** The registry did not answer as one does. `status` is that of its reply. */
export class RegistryError extends Error {
  override name = 'RegistryError';
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

/** Each file is fetched once, so make a new client to see a newer build. */
export class RegistryClient {
  readonly #base: URL;
  readonly #fetch: typeof fetch;
  readonly #files = new Map<string, Promise<unknown>>();
  #fileTypes: FileTypes | undefined;

  /** Give a `fetch` of your own to add a login or a timeout. */
  constructor(address: string | URL, options: { readonly fetch?: typeof fetch } = {}) {
    this.#base = new URL(String(address).replace(/\/*$/, '/'));
    this.#fetch = options.fetch ?? ((...request) => fetch(...request));
  }

  async list(): Promise<PluginRow[]> {
    return (await this.#read<CatalogIndexJson>(paths.catalogIndex)).plugins;
  }

  /** By `publisher/name` or `publisher.name`, in any letter case. Nothing if there is no such plug-in. */
  async get(id: string): Promise<CatalogPluginJson | undefined> {
    const name = await this.#nameOf(id);
    if (!name || !isIdPart(name.publisher) || !isIdPart(name.name)) return undefined;
    return this.#read<CatalogPluginJson>(paths.catalogPlugin(name)).catch((error: unknown) => {
      if (error instanceof RegistryError && error.status === 404) return undefined;
      throw error;
    });
  }

  /** The plug-in's `latest` if that fits, else the newest release that does. */
  async resolve(id: string, options: ResolveOptions = {}): Promise<Resolved | undefined> {
    const { range, preReleases = false } = options;
    const { versions = [], latest } = (await this.get(id)) ?? {};
    const isNamed = ({ version }: ReleaseJson) => version === range || version === latest;
    const candidates = matching(versions, range === 'latest' ? undefined : range)
      .filter((it) => isOnOffer(it, range))
      .filter(
        (it) =>
          isNamed(it) ||
          it.stability === 'stable' ||
          (preReleases && it.stability === 'pre-release'),
      )
      .toSorted((a, b) => (preReleases ? 0 : Number(isNamed(b)) - Number(isNamed(a))));
    for (const release of candidates) {
      const archives = archivesFor(release, options)?.map((it) => ({
        ...it,
        url: new URL(it.url, this.#base).href,
      }));
      if (archives) return { release, archives };
    }
    return undefined;
  }

  /** The languages of a file, each with its plug-ins. The first line counts only if the name says nothing. */
  async lookUpFile(name: string, firstLine?: string): Promise<FileType[]> {
    this.#fileTypes ??= new FileTypes(await this.fileTypes());
    const byName = this.#fileTypes.forPath(name);
    return byName.length === 0 && firstLine ? this.#fileTypes.forFirstLine(firstLine) : byName;
  }

  async fileTypes(): Promise<FileType[]> {
    return (await this.#read<FileTypesJson>(paths.fileTypes)).languages;
  }

  async projectTypes(): Promise<ProjectType[]> {
    return (await this.#read<ProjectTypesJson>(paths.projectTypes)).types;
  }

  /** What `pegboard plan` gives for the same requests. */
  plan(requests: readonly string[]): Promise<Plan> {
    return planWorkspace(requests, {
      get: (id) => this.get(id),
      ids: async () => (await this.list()).map((row) => row.id),
    });
  }

  /** Only an id with several dots needs the index to say where its publisher ends. */
  async #nameOf(id: string): Promise<PluginName | undefined> {
    const [publisher = '', ...rest] = id.split('/');
    if (rest.length > 0) return { publisher, name: rest.join('/') };
    if (id.split('.').length === 2) return splitExtensionId(id);
    return (await this.list()).find((row) => extensionKey(row) === id.toLowerCase());
  }

  #read<Json>(path: string): Promise<Json> {
    const known = this.#files.get(path) ?? this.#download(path);
    this.#files.set(path, known);
    // A failure is not remembered, so that the next call tries again.
    known.catch(() => this.#files.delete(path));
    return known as Promise<Json>;
  }

  async #download(path: string): Promise<unknown> {
    const url = new URL(path, this.#base);
    const reply = await this.#fetch(url);
    const text = await reply.text();
    if (!reply.ok) throw new RegistryError(`${url.href} answered ${reply.status}.`, reply.status);
    try {
      return JSON.parse(text);
    } catch {
      throw new RegistryError(
        `${url.href} is not JSON. Is this the address of a registry?`,
        reply.status,
      );
    }
  }
}

/** One build of each of its extensions, or nothing if one of them does not run there. */
function archivesFor(
  { archives }: ReleaseJson,
  { editor, platform = CHE_PLATFORM }: ResolveOptions,
) {
  const builds = [...groupBy(archives, (it) => it.extension?.id ?? it.url).values()].map((same) =>
    buildFor(platform, same, (it) => it.extension?.platform),
  );
  const runs = builds
    .filter((build) => {
      const { engine, format } = build?.extension ?? {};
      return !editor || !engine || format !== 'vsix' || engineAccepts(engine, editor);
    })
    .filter((build) => build !== undefined);
  return runs.length === builds.length ? runs : undefined;
}
