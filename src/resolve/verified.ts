import type { Archive } from '../model/archives.ts';
import type { Release } from '../model/release.ts';

/** Marks the archives that someone vouches for. Call it before a mirror gives every archive a file. */
export function withVerifiedArchives(release: Release): Release {
  const approved = release.approvals?.flatMap((it) => it.sha256 ?? []) ?? [];
  const isVerified = ({ file, facts }: Archive) =>
    facts && (file !== undefined || facts.verified === true || approved.includes(facts.sha256));
  return {
    ...release,
    archives: release.archives.map((it) => (isVerified(it) ? { ...it, isVerified: true } : it)),
  };
}
