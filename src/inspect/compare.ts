// What one archive has that another lacks, by the facts in a lock.
import type { ArchiveFacts } from '../model/archives.ts';
import { needsOf } from '../model/extensions.ts';
import type { Comparison } from '../model/schemas/inspection.ts';
import { without } from '../util/collections.ts';

type Lists = Pick<Comparison, 'capabilities' | 'binaries' | 'unread' | 'dependencies' | 'hosts'>;

const NOTHING: Lists = { capabilities: [], binaries: [], unread: [], dependencies: [], hosts: [] };

function listsOf({ inspection, extension }: ArchiveFacts): Lists {
  return {
    capabilities:
      inspection?.capabilities.map(({ name }) => name) ??
      (extension.entryPoints.length > 0 ? ['code'] : []),
    binaries: inspection?.binaries ?? [],
    unread: inspection?.unread.map(({ file }) => file) ?? [],
    dependencies: needsOf(extension).map(({ id }) => id.toLowerCase()),
    hosts: inspection?.hosts ?? [],
  };
}

/**
 * With no baseline, all that it has is gained. `doubted` is what the baseline had gained itself, for a baseline
 * that is not published: that part of it vouches for nothing.
 */
export function compare(
  facts: ArchiveFacts,
  baseline: ArchiveFacts | undefined,
  doubted?: Comparison,
): Comparison {
  const [is, was] = [listsOf(facts), baseline ? listsOf(baseline) : NOTHING];
  const before = (key: keyof Lists) => without(was[key], doubted?.[key] ?? []);
  const uploader = doubted?.formerUploader ?? baseline?.uploader;
  const differs = <Value>(from: Value | undefined, to: Value | undefined) =>
    to !== undefined && from !== to ? from : undefined;
  const own = baseline && { version: baseline.extension.version, sha256: baseline.sha256 };
  return {
    baseline: doubted ? doubted.baseline : own,
    capabilities: without(is.capabilities, before('capabilities')),
    binaries: newFiles(is.binaries, before('binaries')),
    unread: newFiles(is.unread, before('unread')),
    dependencies: without(is.dependencies, before('dependencies')),
    hosts: without(is.hosts, before('hosts')),
    formerUploader: differs(uploader, facts.uploader),
    wasVerified: differs(doubted?.wasVerified ?? baseline?.verified, facts.verified),
    blocked: [],
  };
}

/** Whether it makes a release wait. New hosts do not, nor does `verified`. */
export function isRisky(comparison: Comparison): boolean {
  const { capabilities, binaries, unread, dependencies, formerUploader } = comparison;
  const lists = [capabilities, binaries, unread, dependencies];
  return formerUploader !== undefined || lists.some((it) => it.length > 0);
}

/** `server-1.3/tool` may take the place of `server-1.2/tool`, but not stand beside it. */
function newFiles(files: readonly string[], before: readonly string[]): string[] {
  const stemOf = (file: string) =>
    file.startsWith('…') ? file : file.replace(/[\da-f]{8,}|\d+(\.\d+)+/gi, '*');
  const gone = without(before, files).map(stemOf);
  return without(files, before).filter((file) => {
    const index = gone.indexOf(stemOf(file));
    if (index >= 0) gone.splice(index, 1);
    return index < 0;
  });
}
