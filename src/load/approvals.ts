import { posix } from 'node:path';
import { LIMITS } from '../model/limits.ts';
import { Problems, wholeFile } from '../model/problem.ts';
import { REVIEWS_FOLDER } from '../model/review.ts';
import { REVIEWS_FORMAT, reviewsSchema, type Approval } from '../model/schemas/reviews.ts';
import { parseDate, parseTimestamp } from '../util/dates.ts';
import { quote } from '../util/text.ts';
import type { RegistryFolder } from './folder.ts';
import { SourceText } from './source-text.ts';
import { conform } from './yaml/conform.ts';
import { parseYaml } from './yaml/read.ts';

const YAML_NAME = /\.ya?ml$/i;

/** The files in `reviews/`, each with the key of its plug-in. */
export function listReviewFiles(folder: RegistryFolder): [key: string, path: string][] {
  const top = folder.list(REVIEWS_FOLDER);
  const listings = top.folders.map((it) => folder.list(posix.join(REVIEWS_FOLDER, it)));
  const stray = [
    ...top.files.filter((it) => YAML_NAME.test(it)).map((it) => posix.join(top.path, it)),
    ...listings.flatMap(({ path, folders }) => folders.map((it) => posix.join(path, it))),
  ];
  for (const path of stray) {
    folder.problems.warning(wholeFile(path), {
      code: 'ignored-file',
      message: 'This is not where approvals are read from, so it approves nothing.',
      fix: 'Name the file reviews/<publisher>/<name>.yaml, or move it out of reviews/.',
    });
  }
  return listings.flatMap(({ path, files }) =>
    files
      .filter((name) => YAML_NAME.test(name))
      .map((name): [string, string] => [
        `${posix.basename(path)}/${name.replace(YAML_NAME, '')}`.toLowerCase(),
        posix.join(path, name),
      ]),
  );
}

export function loadApprovals(folder: RegistryFolder): Map<string, Approval[]> {
  const approvals = new Map<string, Approval[]>();
  for (const [key, path] of listReviewFiles(folder)) {
    const source = folder.readText(path, LIMITS.lockBytes);
    approvals.set(key, [...(approvals.get(key) ?? []), ...readApprovals(source, folder.problems)]);
  }
  return approvals;
}

export function readApprovals(source: SourceText | undefined, problems: Problems): Approval[] {
  const place = source && parseYaml(source, problems, { isAppendedTo: true });
  if (!place || place.node?.kind === 'empty') return [];
  const { formatVersion = REVIEWS_FORMAT, approvals = [] } = conform(place, reviewsSchema);
  if (formatVersion > REVIEWS_FORMAT) {
    place.at('formatVersion').error({
      code: 'invalid-value',
      message: `This file has format ${formatVersion}, which a newer Pegboard wrote.`,
      fix: 'Upgrade Pegboard.',
    });
  }
  return approvals.map((approval, index) => {
    const item = place.at('approvals', index);
    const sha256 = (approval.sha256 ?? []).map((it) => it.toLowerCase());
    for (const [position, hash] of sha256.entries()) {
      if (/^[0-9a-f]{64}$/.test(hash)) continue;
      item.at('sha256', position).error({
        code: 'invalid-value',
        message: `${quote(hash)} is not a SHA-256.`,
        fix: 'Delete this approval, and make it again with "pegboard approve".',
      });
    }
    const day = parseDate(approval.at);
    const at =
      day && (approval.at.includes(':') ? parseTimestamp(approval.at.replace(' ', 'T')) : day);
    if (!at) {
      item.at('at').error({
        code: 'invalid-date',
        message: `${quote(approval.at)} is not a time.`,
        fix: 'Write it as 2026-03-04T05:06:07Z.',
      });
    }
    return { ...approval, at: at ?? '', sha256 };
  });
}
