// What a built registry offers editors, read from its static files.
import * as z from 'zod';
import { GALLERY_FORMAT } from '../formats/gallery.ts';
import { publishedBlockOf, publishedBlocksOn, selects } from '../model/blocks.ts';
import { EXTENSION_ID } from '../model/ids.ts';
import { paths } from '../model/paths.ts';
import { blockedSchema, type BlockJson } from '../model/schemas/api.ts';
import type { RunOptions } from '../util/run-options.ts';
import { RegistryFiles } from './registry-files.ts';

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
  allowed: z.array(z.string()).default([]),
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
  readonly files: RegistryFiles;
  #allowed: readonly string[] = [];
  #blocks: readonly BlockJson[] = [];

  private constructor(files: RegistryFiles) {
    this.files = files;
  }

  /** `from` is its address, or the folder that a build wrote. */
  static async open(from: string, options: RunOptions): Promise<DeployedRegistry> {
    const registry = new DeployedRegistry(new RegistryFiles(from, options));
    const index = await registry.#read(paths.galleryIndex, indexSchema);
    if (!index) throw registry.files.lacks(paths.galleryIndex);
    for (const { publisher, name, builds, deprecated } of [
      ...index.extensions,
      ...index.heldBack,
    ]) {
      const id = `${publisher}.${name}`.toLowerCase();
      const known = registry.extensions.get(id);
      if (!EXTENSION_ID.test(id)) throw registry.files.lacks(paths.galleryIndex);
      registry.extensions.set(id, {
        deprecated,
        ...known,
        id,
        builds: [...(known?.builds ?? []), ...builds],
      });
    }
    registry.without = index.without;
    registry.#allowed = index.allowed;
    const listed = (await registry.#read(paths.blocked, blockedSchema))?.blocked;
    const control = await registry.#read(
      paths.control,
      z.object({ malicious: z.array(z.string()) }),
    );
    if (!listed && !control) throw registry.files.lacks(paths.blocked);
    // Only the list that editors read has the blocks from outside a group's subset, or those of an old output.
    const others = (control?.malicious ?? []).map((it) => ({
      id: it.includes('.') ? it : `${it}/*`,
      versions: [],
    }));
    registry.#blocks = [...(listed ?? []), ...others];
    return registry;
  }

  /** Whether editors may install it from their own marketplace. What the registry offers itself goes first. */
  isHostedElsewhere(id: string): boolean {
    return selects(this.#allowed, id) && !this.extensions.get(id)?.builds.length;
  }

  /** With no version, the block of the extension as a whole. */
  blockOf(id: string, version?: string): BlockJson | undefined {
    return publishedBlockOf(this.#blocks, id, version);
  }

  /** Those on any of its versions. */
  blocksOn(id: string): BlockJson[] {
    return publishedBlocksOn(this.#blocks, id);
  }

  /** Nothing if it is absent. */
  async #read<Schema extends z.ZodType>(
    path: string,
    schema: Schema,
  ): Promise<z.output<Schema> | undefined> {
    const text = await this.files.read(path);
    try {
      return text === undefined ? undefined : schema.parse(JSON.parse(text));
    } catch {
      throw this.files.lacks(path);
    }
  }
}
