import { readDocument } from '../archive/contents.ts';
import { withPackage } from '../archive/package.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { Inspection } from '../model/schemas/inspection.ts';
import { maskSecrets } from '../util/secrets.ts';
import type { ArchiveDetails } from './details.ts';
import { Findings } from './findings.ts';
import { fingerprintLibraries, readPackageFiles } from './libraries.ts';
import { entryPointsOf, readManifest, textsBelow } from './manifest.ts';
import { MemberReader } from './members.ts';
import { Reach } from './reach.ts';

export interface Inspected {
  readonly inspection: Inspection;
  readonly details: ArchiveDetails;
}

/** Reads every file of an extension, and runs none. */
export function inspect(path: string): Promise<Inspected> {
  return withPackage(path, async ({ manifest, root, parts }, zip) => {
    const findings = new Findings();
    const packages = await readPackageFiles(zip);
    const reach = new Reach(zip, root, packages);
    for (const [, file] of entryPointsOf(manifest)) reach.load(reach.resolve(root, file));
    const reader = new MemberReader(zip, root, findings, reach);
    for (const text of textsBelow([manifest.contributes, manifest.bin]))
      reach.followNames(root, text);
    const members = await reader.readAll();
    findings.beginFile('package.json', true);
    readManifest(manifest, findings);
    // A damaged changelog has already been reported as unread.
    const changelog = await attempt(async () =>
      parts.changelog ? maskSecrets(await readDocument(zip, parts.changelog)) : '',
    );
    const mayRun = new Set(members.filter((it) => it.mayRun).map((it) => it.name));
    const files = members
      .filter(({ member }) => member.name.startsWith(root))
      .map(({ name, member: { size }, sha256, isReached }) => ({ name, size, sha256, isReached }));
    const libraries = fingerprintLibraries(members, packages);
    return {
      inspection: findings.toInspection(libraries, mayRun),
      details: {
        ...findings.toDetails(),
        files,
        manifest,
        libraries,
        changelog: changelog instanceof Fault ? '' : changelog,
      },
    };
  });
}
