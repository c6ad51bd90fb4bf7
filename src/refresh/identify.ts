import { attempt, Fault } from '../model/fault.ts';
import type { RefreshSettings } from '../model/refresh-settings.ts';
import type { Origin } from '../model/registry.ts';
import type { RunOptions } from '../model/run-options.ts';
import { Http } from '../net/http.ts';
import { Cache, defaultCacheFolder } from '../store/cache.ts';
import { Downloads } from './downloads.ts';
import { createSources, offersOf } from './sources/index.ts';

/** For each source, the id of the extension that it offers. Only an archive can tell, so one is fetched. */
export async function identify(
  origins: readonly Origin[],
  settings: RefreshSettings,
  options: RunOptions,
): Promise<(string | Fault)[]> {
  const { env = process.env } = options;
  const context = {
    http: new Http(settings, options),
    cache: new Cache(defaultCacheFolder(env)),
    settings,
    env,
  };
  const [sources, downloads] = [createSources(context), new Downloads(context)];

  async function idOf(origin: Origin): Promise<string> {
    for await (const { builds } of offersOf(sources, origin)) {
      const ids = new Set<string>();
      for (const build of builds)
        ids.add((await downloads.archive(await build.details())).extension.id);
      const [only, other] = ids;
      if (only && !other) return only;
      throw new Fault({
        code: 'invalid-source',
        message: `Its newest release holds several extensions: ${[...ids].join(', ')}.`,
        fix: 'Pick one with --asset, a glob for its file name.',
      });
    }
    throw new Fault({
      code: 'no-release',
      message: 'It has no release with a .vsix or .theia file.',
      fix: 'If the extension is on Open VSX, add it by its id.',
    });
  }
  try {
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
  } finally {
    await context.http.close();
    context.cache.close();
  }
}
