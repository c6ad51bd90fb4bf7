// A registry at its address, read as static files.
import * as z from 'zod';
import { download } from '../cache/download.ts';
import { GALLERY_FORMAT } from '../formats/gallery.ts';
import { publishedBlockOf, publishedBlocksOn } from '../model/blocks.ts';
import { Fault } from '../model/fault.ts';
import { EXTENSION_ID } from '../model/ids.ts';
import { LIMITS } from '../model/limits.ts';
import { paths } from '../model/paths.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { blockedSchema, type BlockJson } from '../model/schemas/api.ts';
import { encodePath, isWebUrl, requireBaseUrl } from '../model/urls.ts';
import { isGone, statusFault } from '../net/failures.ts';
import { Http } from '../net/http.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote, quoteAddress } from '../util/text.ts';

const INDEX_BYTES = 2 ** 28;

const buildSchema = z.object({
  version: z.string(),
  platform: z.string(),
  preRelease: z.boolean().optional(),
  engine: z.string().optional(),
  dependencies: z.array(z.string()),
  pack: z.array(z.string()),
  sha256: z.string(),
  isHeldBack: z.boolean().optional(),
  path: z.string().optional(),
  url: z.string().optional(),
});
const extensionsSchema = z.array(
  z.object({
    publisher: z.string(),
    name: z.string(),
    deprecated: z.object({ replacement: z.object({ id: z.string() }).optional() }).optional(),
    builds: z.array(buildSchema),
  }),
);
const indexSchema = z.object({
  formatVersion: z.literal(GALLERY_FORMAT),
  extensions: extensionsSchema,
  heldBack: extensionsSchema.default([]),
  without: z.array(z.string()).default([]),
});

export type DeployedBuild = z.output<typeof buildSchema>;

export interface Offered {
  /** `publisher.name`, in lower case. */
  readonly id: string;
  /** Newest first, and then those that are held back. */
  readonly builds: readonly DeployedBuild[];
  readonly deprecated?: z.output<typeof extensionsSchema>[number]['deprecated'];
}

export class DeployedRegistry {
  readonly extensions = new Map<string, Offered>();
  /** The dependencies and pack members that it goes without, in lower case. */
  without: readonly string[] = [];
  readonly #base: string;
  readonly #options: RunOptions;
  #blocks: readonly BlockJson[] = [];

  private constructor(base: string, options: RunOptions) {
    this.#base = base;
    this.#options = options;
  }

  static async open(address: string, options: RunOptions): Promise<DeployedRegistry> {
    const registry = new DeployedRegistry(requireBaseUrl(address), options);
    const index = await registry.#read(paths.galleryIndex, indexSchema);
    if (!index) throw registry.#noRegistry(paths.galleryIndex);
    for (const { publisher, name, builds, deprecated } of [
      ...index.extensions,
      ...index.heldBack,
    ]) {
      const id = `${publisher}.${name}`.toLowerCase();
      const known = registry.extensions.get(id);
      if (!EXTENSION_ID.test(id)) throw registry.#noRegistry(paths.galleryIndex);
      registry.extensions.set(id, {
        deprecated,
        ...known,
        id,
        builds: [...(known?.builds ?? []), ...builds],
      });
    }
    registry.without = index.without;
    // An output from before this file existed has only the list that editors read.
    registry.#blocks =
      (await registry.#read(paths.blocked, blockedSchema))?.blocked ??
      (await registry.#readControl());
    return registry;
  }

  /** With no version, the block of the extension as a whole. */
  blockOf(id: string, version?: string): BlockJson | undefined {
    return publishedBlockOf(this.#blocks, id, version);
  }

  /** Those on any of its versions. */
  blocksOn(id: string): BlockJson[] {
    return publishedBlocksOn(this.#blocks, id);
  }

  /** Fails unless the bytes have the hash that the registry names. */
  async fetch({ path, url = '', sha256 }: DeployedBuild, file: string): Promise<void> {
    const address = path === undefined ? url : this.#base + encodePath(path);
    if (!isWebUrl(address)) throw this.#noRegistry(paths.galleryIndex);
    const options = { limit: LIMITS.archiveBytes, gunzip: true };
    const got = await this.#connect(address, (http) => download(http, address, file, options));
    if (got?.sha256 === sha256) return;
    throw new Fault({
      code: 'changed-bytes',
      message: `${quoteAddress(address)} has the SHA-256 ${got?.sha256 ?? ''}, but the registry names ${quote(sha256)}.`,
      fix: 'Try again, in case the registry was being updated. If it stays so, tell whoever runs it.',
    });
  }

  /** Whoever names a registry means it, private or not, and so the sources that it has locked. */
  async #connect<Result>(address: string, use: (http: Http) => Promise<Result>): Promise<Result> {
    const allowPrivate = [this.#base, address].map((it) => new URL(it).hostname);
    const network = { ...DEFAULT_REFRESH_SETTINGS.network, allowPrivate, retries: 2 };
    const http = new Http({ ...DEFAULT_REFRESH_SETTINGS, network }, this.#options);
    try {
      return await use(http);
    } finally {
      await http.close();
    }
  }

  /** Nothing if it is absent. */
  #read<Schema extends z.ZodType>(
    path: string,
    schema: Schema,
  ): Promise<z.output<Schema> | undefined> {
    return this.#connect(this.#base, async (http) => {
      const reply = await http.get(this.#base + path, {}, INDEX_BYTES);
      if (isGone(reply)) return undefined;
      if (reply.status !== 200)
        throw statusFault(reply, { denied: http.logins.advice(new URL(this.#base)) });
      try {
        return schema.parse(JSON.parse(reply.bytes.toString()));
      } catch {
        throw this.#noRegistry(path);
      }
    });
  }

  async #readControl(): Promise<BlockJson[]> {
    const control = await this.#read(paths.control, z.object({ malicious: z.array(z.string()) }));
    if (!control) throw this.#noRegistry(paths.blocked);
    return control.malicious.map((it) => ({ id: it.includes('.') ? it : `${it}/*`, versions: [] }));
  }

  #noRegistry(path: string): Fault {
    return new Fault({
      code: 'source-failed',
      message: `${quoteAddress(this.#base + path)} is missing, or is not what a registry has there.`,
      fix: "Give --from the address of the registry's home page. If that is right, upgrade Pegboard.",
    });
  }
}
