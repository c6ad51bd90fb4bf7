// Takes in all extensions of a folder or a server. Each follows Open VSX if that has it, and is copied if not.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { withSourceContext } from '../../refresh/identify.ts';
import { join } from 'node:path';
import { download } from '../../cache/download.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { extensionKey, splitExtensionId } from '../../model/ids.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Location } from '../../model/problem.ts';
import { ExtensionApi } from '../../refresh/sources/openvsx/api.ts';
import type { SourceContext } from '../../refresh/sources/source.ts';
import { groupBy } from '../../util/collections.ts';
import { quoteAddress } from '../../util/text.ts';
import { sourceProposal } from '../entry-text.ts';
import { proposeArchive } from '../target.ts';
import type { ImportContext, Imported } from './context.ts';
import { notCarriedOver } from './lists/list-item.ts';
import { buildsOn, listServer, type RemoteBuild } from './server.ts';

/** One extension that is moving in. */
interface Arrival {
  readonly id: string;
  readonly builds: readonly Pick<RemoteBuild, 'version' | 'checksum'>[];
  readonly copies: () => Promise<Imported[]>;
}

/** Whoever names a server means it, so it may have a private address. */
export async function withMoveIn(
  context: ImportContext,
  servers: readonly string[],
  use: (moveIn: MoveIn) => Promise<void>,
): Promise<void> {
  const { refresh } = context.registryEditor.registry;
  const allowPrivate = [
    ...refresh.network.allowPrivate,
    ...servers.map((it) => new URL(it).hostname),
  ];
  const settings = { ...refresh, network: { ...refresh.network, allowPrivate } };
  const scratch = mkdtempSync(join(tmpdir(), 'pegboard-'));
  try {
    await withSourceContext(settings, context.options, (source) =>
      use(new MoveIn(context, source, scratch)),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export class MoveIn {
  readonly #context: ImportContext;
  readonly #source: SourceContext;
  /** A folder for the downloads, which must stay until they are copied. */
  readonly #scratch: string;
  #downloads = 0;
  #isUpstreamDown = false;

  constructor(context: ImportContext, source: SourceContext, scratch: string) {
    this.#context = context;
    this.#source = source;
    this.#scratch = scratch;
  }

  async fromFiles(paths: readonly string[], at: Location): Promise<Imported[]> {
    const copies: Imported[] = [];
    for (const path of paths) copies.push(...(await this.#read(path, path, at)));
    const arrivals = [...groupBy(copies, (it) => extensionKey(it.plugin))].map(([id, same]) => ({
      id,
      builds: same.map(({ version = '', facts }) => ({
        version,
        checksum: () => Promise.resolve(facts?.sha256),
      })),
      copies: () => Promise.resolve(same),
    }));
    return (await Promise.all(arrivals.map((it) => this.#take(it, at)))).flat();
  }

  async fromServer(base: string, at: Location): Promise<Imported[]> {
    const { problems } = this.#context;
    const found = await attempt(() => listServer(base, this.#source));
    if (found instanceof Fault) {
      problems.error(at, found.about(quoteAddress(base)));
      return [];
    }
    for (const loss of found.losses) problems.warning(at, loss);
    const taken = [...found.extensions].map(async ([id, list]) => {
      const builds = await attempt(list);
      if (!(builds instanceof Fault))
        return this.#take({ id, builds, copies: () => this.#downloadAll(id, builds, at) }, at);
      problems.error(at, builds.about(id));
      return [];
    });
    return (await Promise.all(taken)).flat();
  }

  async #take(arrival: Arrival, at: Location): Promise<Imported[]> {
    const { id } = arrival;
    const { registryEditor, problems } = this.#context;
    const plugin = splitExtensionId(id);
    const source = [{ ...sourceProposal(plugin, { openvsx: id.toLowerCase() }), at }];
    // A second import keeps to what the first decided. Files beside a source would hide its releases.
    if (registryEditor.has(plugin))
      return registryEditor.follows(plugin) ? source : arrival.copies();
    const match = this.#isUpstreamDown
      ? 'absent'
      : await attempt(() => this.#matchUpstream(arrival));
    if (match instanceof Fault && !this.#isUpstreamDown) {
      this.#isUpstreamDown = true;
      problems.warning(
        at,
        notCarriedOver(
          `Open VSX could not be asked, so extensions are copied, and will not update by themselves. ${match.message}`,
          'To follow them, undo this import, mend "openvsx" or "network" in pegboard.yaml, and import again.',
        ),
      );
    }
    if (match === 'doubtful')
      problems.warning(
        at,
        notCarriedOver(
          `Open VSX has the id ${id}, but from an unverified publisher and with other files, so yours are copied.`,
          `If it is the same extension, run "pegboard remove ${id}" and "pegboard add ${id}".`,
        ),
      );
    if (match === 'unconfirmed')
      problems.warning(
        at,
        notCarriedOver(
          `${id} now follows Open VSX, which has none of your versions of it.`,
          `If it is your own extension, run "pegboard remove ${id}", and give its files to "pegboard add".`,
        ),
      );
    return match === 'same' || match === 'unconfirmed' ? source : arrival.copies();
  }

  /** Anyone may take an id on Open VSX, so having the id does not prove that it is the same extension. */
  async #matchUpstream({
    id,
    builds,
  }: Arrival): Promise<'absent' | 'same' | 'unconfirmed' | 'doubtful'> {
    const upstream = await attempt(() => buildsOn(this.#source, id));
    if (upstream instanceof Fault && upstream.code !== 'dead-link') throw upstream;
    if (upstream instanceof Fault || upstream.length === 0) return 'absent';
    const pairs = builds.flatMap((own) =>
      upstream.filter((it) => it.version === own.version).map((it) => [own, it] as const),
    );
    const { verified } = await new ExtensionApi(this.#source, id).metadata();
    if (verified) return pairs.length > 0 ? 'same' : 'unconfirmed';
    for (const [own, other] of pairs) {
      const hash = await own.checksum?.();
      if (hash !== undefined && hash === (await other.checksum?.())) return 'same';
    }
    return 'doubtful';
  }

  async #downloadAll(
    id: string,
    builds: readonly RemoteBuild[],
    at: Location,
  ): Promise<Imported[]> {
    const copies: Imported[] = [];
    for (const { version, url, checksum } of builds) {
      const path = join(this.#scratch, String(this.#downloads++));
      const fault = await attempt(async () => {
        const got = await download(this.#source.http, url, path, {
          limit: LIMITS.archiveBytes,
          gunzip: true,
        });
        if (got?.sha256 !== ((await checksum?.()) ?? got?.sha256))
          throw new Fault({
            code: 'changed-bytes',
            message: 'Its download has another hash than the server names.',
            fix: 'Import again.',
          });
      });
      if (fault instanceof Fault) this.#context.problems.error(at, fault.about(`${id} ${version}`));
      else copies.push(...(await this.#read(path, url, at)));
    }
    return copies;
  }

  async #read(path: string, name: string, at: Location): Promise<Imported[]> {
    const proposal = await attempt(() => proposeArchive(path));
    if (!(proposal instanceof Fault)) return [{ ...proposal, at }];
    this.#context.problems.error(at, proposal.about(quoteAddress(name)));
    return [];
  }
}
