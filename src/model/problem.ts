import { compareText } from '../util/text.ts';

/** Stable names for every kind of problem. Programs match on these, so none is ever renamed. */
export const PROBLEM_CODES = [
  'no-registry',
  'unimported-catalog',
  'wrong-format',
  'unreadable-file',
  'ignored-file',
  'ambiguous-file',
  'encoding',
  'limit-exceeded',
  'yaml-syntax',
  'json-syntax',
  'duplicate-key',
  'unknown-key',
  'missing-field',
  'invalid-value',
  'invalid-id',
  'invalid-url',
  'invalid-date',
  'invalid-name',
  'invalid-quantity',
  'invalid-image',
  'unknown-category',
  'folder-mismatch',
  'case-collision',
  'duplicate-entry',
  'duplicate-name',
  'request-above-limit',
  'port-not-exposed',
  'container-count',
  'extension-count',
  'plugin-host-not-started',
  'marketplace-reference',
  'remote-definition',
  'missing-file',
  'dangling-pin',
  'blocked-pin',
  'blocked-member',
  'unused-block',
  'unused-allow',
  'denied-whole',
  'hosted-elsewhere',
  'held-back',
  'waiting',
  'not-inspected',
  'not-recorded',
  'invalid-record',
  'advisory',
  'lookalike-id',
  'still-needed',
  'dangling-migration',
  'circular-migration',
  'invalid-archive',
  'invalid-source',
  'invalid-schedule',
  'invalid-lock',
  'not-locked',
  'unused-lock',
  'missing-dependency',
  'source-failed',
  'private-address',
  'dead-link',
  'bad-download',
  'changed-bytes',
  'changed-id',
  'needs-login',
  'foreign-id',
  'not-installable',
  'unlistable-version',
  'built-in',
  'deprecated',
  'not-audited',
  'superseded',
  'no-release',
  'left-out',
  'image-collision',
  'invalid-contribution',
  'invalid-project-type',
  'unknown-plugin',
  'invalid-policy',
  'policy-violation',
  'not-imported',
  'not-carried-over',
  'damaged-file',
  'unlisted-file',
  'broken-link',
  'wrong-header',
  'wrong-base',
  'lifted-block',
  'forge-failed',
  'git-failed',
  'merge-conflict',
  'not-merged',
  'not-reviewed',
  'missing-part',
] as const;

export type ProblemCode = (typeof PROBLEM_CODES)[number];
export type Severity = 'error' | 'warning';

export interface Location {
  /** Relative to the registry, with forward slashes. */
  readonly file: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  /** The lines that lead up to `line`, ending with that line. Empty where there is no text. */
  readonly excerpt: readonly string[];
}

export interface Finding {
  readonly code: ProblemCode;
  readonly message: string;
  readonly fix: string;
}

export interface Problem extends Location, Finding {
  readonly severity: Severity;
}

/** Gathers the problems of one run, so that no check has to stop at the first. */
export class Problems {
  readonly list: Problem[] = [];

  add(severity: Severity, at: Location, { code, message, fix }: Finding): void {
    this.list.push({ ...at, severity, code, message, fix });
  }

  error(at: Location, finding: Finding): void {
    this.add('error', at, finding);
  }

  warning(at: Location, finding: Finding): void {
    this.add('warning', at, finding);
  }
}

export function wholeFile(file: string): Location {
  return { file, line: 1, column: 1, excerpt: [] };
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

export function sortProblems(problems: readonly Problem[]): Problem[] {
  return problems.toSorted(
    (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
  );
}

/** A call that cannot work as given: a missing folder, a bad option. The command exits with 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}
