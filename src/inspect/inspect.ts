import { readDocument } from '../archive/contents.ts';
import { withPackage } from '../archive/package.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { Inspection } from '../model/schemas/inspection.ts';
import { maskSecrets } from '../util/secrets.ts';
import type { ArchiveDetails } from './details.ts';
import { Findings } from './findings.ts';
import { entryPointsOf, readManifest } from './manifest.ts';
import { MemberReader } from './members.ts';

export interface Inspected {
  readonly inspection: Inspection;
  readonly details: ArchiveDetails;
}

/** Reads every file of an extension, and runs none. */
export function inspect(path: string): Promise<Inspected> {
  return withPackage(path, async ({ manifest, root, parts }, zip) => {
    const findings = new Findings();
    const reader = new MemberReader(zip, root, findings);
    const files = await reader.readAll(entryPointsOf(manifest).map(([, file]) => file));
    findings.file = 'package.json';
    readManifest(manifest, findings);
    // A damaged changelog has already been reported as unread.
    const changelog = await attempt(async () =>
      parts.changelog ? maskSecrets(await readDocument(zip, parts.changelog)) : '',
    );
    return {
      inspection: findings.toInspection(),
      details: {
        files,
        hosts: [...findings.hosts.values()],
        binaries: findings.binaries,
        strings: [...findings.strings],
        hasAllStrings: findings.hasAllStrings,
        changelog: changelog instanceof Fault ? '' : changelog,
      },
    };
  });
}
