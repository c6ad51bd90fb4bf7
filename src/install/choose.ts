import { pickBuild } from '../formats/pick-build.ts';
import { describeNeed, isBuiltInto, toManifestVersion } from '../model/extensions.ts';
import { wholeFile, type Finding, type Problems, type Location } from '../model/problem.ts';
import { matching } from '../model/requests.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote, quoteAddress } from '../util/text.ts';
import type { DeployedBuild, DeployedRegistry } from './deployed.ts';

export interface InstallRequest {
  /** `publisher.name`, in lower case. */
  readonly id: string;
  /** A version or a range. */
  readonly versions?: string;
  readonly preReleases?: boolean;
  /** The hash that a list of exact versions has for it, and the platform that the list was made for. */
  readonly saved?: { readonly sha256: string; readonly platform: string };
  /** Absent unless a list names it. */
  readonly at?: Location;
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
    const sha256 = request?.saved?.platform === editor.platform ? request.saved.sha256 : undefined;
    const wanted = builds.filter((it) => it.sha256 === (sha256 ?? it.sha256));
    const build = pickBuild(kept, editor) ?? pickBuild(wanted, editor, request);
    const at = request?.at ?? wholeFile('.');
    // Some editors leave out what VS Code ships, so the registry's copy is tried if it is asked for by name.
    const isWanted = request && (build ?? sha256 ?? registry.blockOf(id, request.versions));
    if (!isWanted && isBuiltInto(editor.version ?? '', id)) {
      notes.set(id, builtInNote(id, build !== undefined));
      return;
    }
    if (!build && !sha256 && registry.isHostedElsewhere(id) && registry.blocksOn(id).length === 0) {
      taken.add(id);
      if (installed === undefined)
        problems.warning(at, hostedElsewhere(id, request ? undefined : need));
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
      problems.add(isFatal ? 'error' : 'warning', at, {
        ...finding,
        message: lead + message,
      });
      return;
    }
    taken.add(id);
    if (deprecated) problems.warning(at, deprecation(id, deprecated.replacement?.id));
    // A list of exact versions has all that was needed when it was made, and must give no more now.
    const isListed = (other: string) => requests.some((it) => it.id === other.toLowerCase());
    for (const other of [...build.dependencies, ...build.pack]) {
      const next = { by: id, isRequired: build.dependencies.includes(other) };
      if (!sha256 || isListed(other) || registry.isHostedElsewhere(other.toLowerCase()))
        take(other.toLowerCase(), next);
      else if (!isBuiltInto(editor.version ?? '', other.toLowerCase()))
        notes.set(other, unlistedNote(other, next));
    }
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

function unlistedNote(id: string, need: { by: string; isRequired: boolean }): Finding {
  return {
    code: 'missing-dependency',
    message: `${describeNeed(need.by, { id, ...need })}, which is skipped, because the list of exact versions goes without it.`,
    fix: 'If the registry has it by now and you want it, add its id to the list.',
  };
}

function hostedElsewhere(id: string, need?: { by: string; isRequired: boolean }): Finding {
  return {
    code: 'hosted-elsewhere',
    message: `${need ? `${describeNeed(need.by, { id, ...need })}, which` : id} is skipped. The registry allows it, but does not host it.`,
    fix: `Install it from the editor's own marketplace, such as with "code --install-extension ${id}".`,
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
  { id, versions, saved }: InstallRequest,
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
  const same = matching(builds, versions && toManifestVersion(versions));
  if (saved?.platform === editor.platform && !same.some((it) => it.sha256 === saved.sha256))
    return {
      code: same.length > 0 ? 'changed-bytes' : 'no-release',
      message:
        same.length > 0
          ? `${id} ${versions ?? ''} has other bytes in the registry than when this list was made.`
          : `${id} ${versions ?? ''} has left the registry since this list was made, or waits for review.`,
      fix: `Ask whoever runs the registry for it. To take what the registry has now, write ${id} here without a version.`,
    };
  if (registry.isHostedElsewhere(id))
    return {
      code: 'not-installable',
      message: `${id} is hosted elsewhere, and some of its versions are blocked. So the registry's allow lists deny all of them.`,
      fix: ask,
    };
  if (builds.length === 0)
    return {
      code: 'unknown-plugin',
      message: `${id} is not in the registry.`,
      fix: /\.(txt|json|ya?ml|csv)$/.test(id)
        ? 'If that is a file, write --list before it.'
        : didYouMean(id, registry.extensions.keys()) + ask,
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
