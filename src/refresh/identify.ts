import { systemClock } from '../util/clock.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { RefreshSettings } from '../model/refresh-settings.ts';
import type { Origin } from '../model/source-kinds.ts';
import type { RunOptions } from '../util/run-options.ts';
import { Http } from '../net/http.ts';
import { Cache, defaultCacheFolder } from '../cache/cache.ts';
import { Downloads } from './downloads.ts';
import { Sources } from './sources/index.ts';
import { ANY_RELEASE, type SourceContext } from './sources/source.ts';

/** Runs `use` with what asking a source takes, outside a refresh. */
export async function withSourceContext<Result>(
  settings: RefreshSettings,
  options: RunOptions,
  use: (context: SourceContext) => Promise<Result>,
): Promise<Result> {
  const { env = process.env } = options;
  const [http, cache] = [new Http(settings, options), new Cache(defaultCacheFolder(env))];
  try {
    return await use({ http, cache, settings, env });
  } finally {
    await http.close();
    cache.close();
  }
}

/** The id of the extension that each source offers. Only an archive can tell, so the newest release is downloaded. */
export async function identify(
  origins: readonly Origin[],
  settings: RefreshSettings,
  options: RunOptions,
): Promise<(string | Fault)[]> {
  if (origins.length === 0) return [];
  const { clock = systemClock } = options;
  return withSourceContext(settings, options, (context) =>
    identifyAll(origins, context, clock.now()),
  );
}

async function identifyAll(
  origins: readonly Origin[],
  context: SourceContext,
  now: number,
): Promise<(string | Fault)[]> {
  const [sources, downloads] = [new Sources(context), new Downloads(context, now)];

  async function idOf(origin: Origin): Promise<string> {
    let failure: Fault | undefined;
    for await (const offer of sources.offersOf(origin, ANY_RELEASE)) {
      const ids = new Set<string>();
      for (const build of 'builds' in offer ? offer.builds : []) {
        const archive = await attempt(async () =>
          downloads.archive(await build.details(), undefined, ANY_RELEASE.trust),
        );
        if (archive instanceof Fault) failure ??= archive;
        else ids.add(archive.extension.id);
      }
      const [only, other] = ids;
      if (only === undefined && failure?.code === 'source-failed') break;
      if (only === undefined) continue;
      if (other === undefined) return only;
      throw new Fault({
        code: 'invalid-source',
        message: `Its newest release holds several extensions: ${[...ids].join(', ')}.`,
        fix: 'Pick one with --asset, a glob for its file name.',
      });
    }
    throw (
      failure ??
      new Fault({
        code: 'no-release',
        message: 'It has no release with a .vsix or .theia file.',
        fix: 'If the extension is on Open VSX, add it by its id.',
      })
    );
  }
  const found = await Promise.all(origins.map((origin) => attempt(() => idOf(origin))));
  return found.map((it) =>
    it instanceof Fault
      ? new Fault({
          code: it.code,
          message: context.http.secrets.redact(it.message),
          fix: it.fix,
        })
      : it,
  );
}
