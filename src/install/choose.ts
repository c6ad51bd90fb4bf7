import { engineAccepts } from '../model/engines.ts';
import { describeNeed, isBuiltInto, toManifestVersion } from '../model/extensions.ts';
import { buildFor } from '../model/platforms.ts';
import { wholeFile, type Finding, type Problems } from '../model/problem.ts';
import { isOnOffer, matching } from '../model/requests.ts';
import { groupBy } from '../util/collections.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote, quoteAddress } from '../util/text.ts';
import type { DeployedBuild, DeployedRegistry } from './deployed.ts';

export interface InstallRequest {
  /** `publisher.name`, in lower case. */
  readonly id: string;
  /** A version or a range. */
  readonly versions?: string;
  readonly preReleases?: boolean;
}

export interface EditorTarget {
  readonly version?: string;
  readonly platform: string;
}

export interface ChosenBuild {
  readonly id: string;
  readonly build: DeployedBuild;
  /** The version that the editor has now. */
  readonly installed?: string;
  /** Absent if it was asked for. */
  readonly neededBy?: string;
}

/** What an editor would take: the newest release that fits it, and a pre-release only where there is no other. */
export function pickBuild(
  builds: readonly DeployedBuild[],
  target: Partial<EditorTarget>,
  request: Omit<InstallRequest, 'id'> = {},
): DeployedBuild | undefined {
  const wanted = request.versions && toManifestVersion(request.versions);
  const offered = matching(builds, wanted).filter(({ version, isHeldBack }) =>
    isOnOffer({ version, heldBack: isHeldBack ? 'pin' : undefined }, wanted),
  );
  const fitting = [...groupBy(offered, ({ version }) => version).values()]
    .flatMap(
      (same) =>
        (target.platform ? buildFor(target.platform, same, (it) => it.platform) : same[0]) ?? [],
    )
    .filter(({ engine = '*' }) => !target.version || engineAccepts(engine, target.version));
  const takesAny = request.preReleases === true || offered.every((it) => it.preRelease);
  return fitting.find((it) => takesAny || !it.preRelease);
}

/** The requests with all that they need, each after what it needs, and a note on each id that is skipped. */
export function choose(
  registry: DeployedRegistry,
  requests: readonly InstallRequest[],
  editor: EditorTarget & { readonly installed: ReadonlyMap<string, string> },
  problems: Problems,
): { chosen: ChosenBuild[]; notes: Finding[] } {
  const chosen: ChosenBuild[] = [];
  const notes = new Map<string, Finding>();
  const [taken, reported] = [new Set<string>(), new Set<string>()];

  function take(id: string, need?: { by: string; isRequired: boolean }): void {
    if (taken.has(id)) return;
    const request = requests.find((it) => it.id === id);
    const { builds = [], deprecated } = registry.extensions.get(id) ?? {};
    const installed = editor.installed.get(id);
    // What is needed stays in the version that the editor has, if the registry offers that too.
    const kept = builds.filter((it) => !request && it.version === installed);
    const build = pickBuild(kept, editor) ?? pickBuild(builds, editor, request);
    // Some editors leave out what VS Code ships, so the registry's copy is tried if it is asked for by name.
    const isWanted = request && (build ?? registry.blockOf(id, request.versions));
    if (!isWanted && isBuiltInto(editor.version ?? '', id)) {
      notes.set(id, builtInNote(id, build !== undefined));
      return;
    }
    if (!build) {
      const isMet = !request && installed !== undefined && !registry.blockOf(id, installed);
      const isFatal = request !== undefined || need?.isRequired === true;
      const { message, ...finding } = explainAbsence(registry, request ?? { id }, editor);
      const lead = need && !request ? `${describeNeed(need.by, { id, ...need })}. ` : '';
      if (!isMet && need && !request && registry.without.includes(id)) {
        if (need.isRequired || !notes.has(id)) notes.set(id, withoutNote(id, need));
        return;
      }
      if (isMet || reported.has(lead + message)) return;
      reported.add(lead + message);
      problems.add(isFatal ? 'error' : 'warning', wholeFile('.'), {
        ...finding,
        message: lead + message,
      });
      return;
    }
    taken.add(id);
    if (deprecated) problems.warning(wholeFile('.'), deprecation(id, deprecated.replacement?.id));
    for (const other of [...build.dependencies, ...build.pack])
      take(other.toLowerCase(), { by: id, isRequired: build.dependencies.includes(other) });
    chosen.push({ id, build, installed, neededBy: request ? undefined : need?.by });
  }

  for (const { id } of requests) take(id);
  return { chosen, notes: [...notes.values()] };
}

function builtInNote(id: string, isInRegistry: boolean): Finding {
  return {
    code: 'built-in',
    message: `${id} is skipped, because VS Code has it built in.`,
    fix: `If this editor lacks it, ${isInRegistry ? 'install it by name' : 'ask whoever runs the registry for it'}.`,
  };
}

function withoutNote(id: string, need: { by: string; isRequired: boolean }): Finding {
  return {
    code: 'missing-dependency',
    message: `${describeNeed(need.by, { id, ...need })}, which is skipped, because the registry goes without it.`,
    fix: `If ${need.isRequired ? `${need.by} does not start` : 'you need it'}, ask whoever runs the registry where to get it.`,
  };
}

function deprecation(id: string, replacement: string | undefined): Finding {
  return {
    code: 'deprecated',
    message: `${id} is deprecated.`,
    fix: replacement
      ? `Install ${quote(replacement)} in its place.`
      : 'Ask whoever runs the registry what to use in its place.',
  };
}

function explainAbsence(
  registry: DeployedRegistry,
  { id, versions }: InstallRequest,
  editor: EditorTarget,
): Finding {
  const ask = 'Ask whoever runs the registry.';
  const block = registry.blockOf(id, versions);
  if (block) {
    const message = `${id}${versions ? ` ${versions}` : ''} is blocked${block.reason ? `: ${quoteAddress(block.reason)}` : '.'}`;
    return {
      code: 'not-installable',
      message,
      fix: (block.version ?? block.range) ? 'Name another version, or none.' : ask,
    };
  }
  const { builds = [] } = registry.extensions.get(id) ?? {};
  if (builds.length === 0)
    return {
      code: 'unknown-plugin',
      message: `${id} is not in the registry.`,
      fix: didYouMean(id, registry.extensions.keys()) + ask,
    };
  const offered = builds.filter((it) => !it.isHeldBack).slice(0, 10);
  const list = offered.map(
    (it) =>
      `${it.version} (${it.platform}, VS Code ${it.engine ?? '*'}${it.preRelease ? ', pre-release' : ''})`,
  );
  return {
    code: 'no-release',
    message: `No release of ${id}${versions ? ` in ${quote(versions)}` : ''} fits VS Code ${editor.version ?? ''} on ${editor.platform}. The registry offers ${list.join(', ') || 'none'}.`,
    fix: 'Name one that fits, or update the editor.',
  };
}
