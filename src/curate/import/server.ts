// Lists the extensions of another registry: a Pegboard, static or served, or an Open VSX.
import * as z from 'zod';
import { attempt, Fault } from '../../model/fault.ts';
import { EXTENSION_ID, toDottedId } from '../../model/ids.ts';
import { LIMITS } from '../../model/limits.ts';
import { paths } from '../../model/paths.ts';
import type { Finding } from '../../model/problem.ts';
import { blockedSchema } from '../../model/schemas/api.ts';
import { encodePath } from '../../model/urls.ts';
import { getJson, parseReply } from '../../refresh/sources/api.ts';
import { ExtensionApi } from '../../refresh/sources/openvsx/api.ts';
import type { SourceContext } from '../../refresh/sources/source.ts';
import { groupBy } from '../../util/collections.ts';
import { firstFew, quote } from '../../util/text.ts';
import { notCarriedOver } from './lists/list-item.ts';

export interface RemoteBuild {
  readonly version: string;
  readonly url: string;
  readonly checksum?: () => Promise<string | undefined>;
}

export interface ServerContents {
  /** For each `publisher.name`, a function that lists its builds. */
  readonly extensions: ReadonlyMap<string, () => Promise<RemoteBuild[]>>;
  /** What the server has besides, which is not carried over. */
  readonly losses: readonly Finding[];
}

const PAGE_SIZE = 100;
const MAX_PAGES = 1000;

const galleryExtensions = z.array(
  z.object({
    publisher: z.string(),
    name: z.string(),
    builds: z.array(
      z.object({
        version: z.string(),
        sha256: z.string(),
        path: z.string().optional(),
        url: z.string().optional(),
      }),
    ),
  }),
);
const gallerySchema = z.object({
  extensions: galleryExtensions,
  heldBack: galleryExtensions.default([]),
});
const catalogSchema = z.object({
  plugins: z.array(z.object({ id: z.string(), type: z.string() })),
});
const searchSchema = z.object({
  totalSize: z.number(),
  extensions: z.array(z.object({ namespace: z.string(), name: z.string() })).default([]),
});

/** `base` ends in a slash. */
export async function listServer(base: string, context: SourceContext): Promise<ServerContents> {
  // Open VSX answers any unknown path with its web page.
  const read = async <Schema extends z.ZodType>(path: string, schema: Schema) => {
    const reply = await context.http.get(base + path, {}, LIMITS.advisoryBytes);
    const value = await attempt(() => Promise.resolve().then(() => parseReply(reply, schema)));
    return value instanceof Fault ? undefined : value;
  };
  const gallery = await read(paths.galleryIndex, gallerySchema);
  if (!gallery) return { extensions: await listOpenVsx(base, context), losses: [] };

  const byId = groupBy(
    [...gallery.extensions, ...gallery.heldBack],
    (it) => `${it.publisher}.${it.name}`,
  );
  const extensions = [...byId].map(([id, same]) => {
    const builds = same
      .flatMap((it) => it.builds)
      .map(({ version, sha256, path, url = '' }) => ({
        version,
        url: path === undefined ? url : base + encodePath(path),
        checksum: () => Promise.resolve(sha256),
      }));
    return [id, () => Promise.resolve(builds)] as const;
  });
  const { blocked = [] } = (await read(paths.blocked, blockedSchema)) ?? {};
  const { plugins = [] } = (await read(paths.catalogIndex, catalogSchema)) ?? {};
  const others = plugins
    .filter(({ type }) => type !== 'VS Code extension')
    .map(({ id }) => quote(id));
  const held = gallery.heldBack.map((it) => quote(`${it.publisher}.${it.name}`));
  const fromGit = "Import that registry's folder in its place.";
  return {
    extensions: new Map(extensions.filter(([id]) => EXTENSION_ID.test(id))),
    losses: [
      ...blocked.map(({ id, version, range }) => {
        const target = toDottedId(id) + ((version ?? range) ? `@${version ?? range ?? ''}` : '');
        return notCarriedOver(
          `It blocks ${quote(target)}, and this registry may not.`,
          `Give ${quote(target)} to "pegboard block".`,
        );
      }),
      ...(held.length > 0
        ? [
            notCarriedOver(
              `It holds back releases of ${firstFew(held, 10)}, and this registry will not.`,
              'Pin each in its latest.txt.',
            ),
          ]
        : []),
      ...(others.length > 0
        ? [
            notCarriedOver(
              `Its plug-ins for Che are not imported: ${firstFew(others, 10)}.`,
              fromGit,
            ),
          ]
        : []),
    ],
  };
}

async function listOpenVsx(
  base: string,
  given: SourceContext,
): Promise<ServerContents['extensions']> {
  const context = { ...given, settings: { ...given.settings, openvsx: base } };
  const fixes = {
    gone: 'Give the address of the home page of an Open VSX or a Pegboard. For code-marketplace, give its --extensions-dir.',
    denied: given.http.logins.advice(new URL(base)),
  };
  const ids = new Set<string>();
  for (let [page, offset] = [0, 0]; page < MAX_PAGES; page++) {
    const url = `${base}api/-/search?size=${PAGE_SIZE}&offset=${offset}&sortBy=timestamp&sortOrder=asc`;
    const { extensions, totalSize } = (await getJson(context, url, { schema: searchSchema, fixes }))
      .value;
    for (const { namespace, name } of extensions) ids.add(`${namespace}.${name}`);
    offset += extensions.length;
    if (offset >= totalSize) break;
    if (extensions.length === 0)
      throw new Fault({
        code: 'source-failed',
        message: `Its search ended after ${offset} of ${totalSize} extensions.`,
        fix: 'Rebuild its search index, or import a list of their ids.',
      });
  }
  return new Map(
    [...ids].filter((id) => EXTENSION_ID.test(id)).map((id) => [id, () => buildsOn(context, id)]),
  );
}

/** The builds that the Open VSX of `context` has of an extension, newest first. None if it lacks the id. */
export async function buildsOn(context: SourceContext, id: string): Promise<RemoteBuild[]> {
  const api = new ExtensionApi(context, id);
  const builds: RemoteBuild[] = [];
  for await (const rows of api.references())
    for (const row of rows) {
      const { url, checksum } = api.build(row);
      builds.push({ version: row.version, url, checksum });
    }
  return builds;
}
