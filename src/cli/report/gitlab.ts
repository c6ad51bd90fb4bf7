import { join, relative, sep } from 'node:path';
import type { Problem } from '../../model/problem.ts';
import { hashBytes } from '../../util/hash.ts';

/** A code quality report, which GitLab shows in a merge request. */
export function toCodeQuality(problems: readonly Problem[], registry: string) {
  const seen = new Map<string, number>();
  return problems.map(({ file, line, severity, code, message, fix }) => {
    const path = relative('.', join(registry, file)).replaceAll(sep, '/') || '.';
    // GitLab tells new problems from old ones by this, so the line is no part of it.
    const identity = JSON.stringify([path, code, message]);
    seen.set(identity, (seen.get(identity) ?? 0) + 1);
    return {
      description: `${message} ${fix}`,
      check_name: code,
      fingerprint: hashBytes(identity + String(seen.get(identity))).sha256,
      severity: severity === 'error' ? 'major' : 'minor',
      location: { path, lines: { begin: line } },
    };
  });
}
