import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { listReviewFiles, readApprovals } from '../load/approvals.ts';
import { RegistryFolder } from '../load/folder.ts';
import { toSourceText } from '../load/read-text.ts';
import { pluginKey, type PluginName } from '../model/ids.ts';
import { hasErrors, Problems, wholeFile } from '../model/problem.ts';
import { reviewsPath } from '../model/review.ts';
import { REVIEWS_FORMAT, type Approval } from '../model/schemas/reviews.ts';
import { replaceFile } from '../util/write-file.ts';
import { putInList, toFlow } from './yaml-edit.ts';

/** Adds approvals to the files in `reviews/`. No file is written until every edit has been read back. */
export class ApprovalFiles {
  readonly #folder: RegistryFolder;
  readonly #edited = new Map<string, Buffer>();
  #existing: Map<string, string> | undefined;

  constructor(registry: string) {
    this.#folder = new RegistryFolder(registry, new Problems());
  }

  pathOf(plugin: PluginName): string {
    return this.#find(plugin) ?? reviewsPath(plugin);
  }

  add(plugin: PluginName, approvals: readonly Approval[], problems: Problems): void {
    const file = this.pathOf(plugin);
    const before = this.#find(plugin)
      ? readFileSync(join(this.#folder.root, file))
      : Buffer.from(`formatVersion: ${REVIEWS_FORMAT}\n`);
    const after = putInList(before, 'approvals', approvals, { asBlock: true });
    const expected = [...(approvalsIn(file, before) ?? []), ...approvals];
    const unordered = (all: readonly Approval[] = []) =>
      new Set(
        all.map(({ version, by, at, note, sha256 }) =>
          JSON.stringify([version, by, at, note, sha256]),
        ),
      );
    if (after && isDeepStrictEqual(unordered(approvalsIn(file, after)), unordered(expected))) {
      this.#edited.set(file, after);
      return;
    }
    problems.error(wholeFile(file), {
      code: 'invalid-value',
      message:
        '"approvals" is written in a form that cannot be edited without changing something else, so nothing was approved.',
      fix: `Open the file, and make "approvals" a list that has ${approvals.map((it) => toFlow(it)).join(' and ')}.`,
    });
  }

  write(): void {
    for (const [file, bytes] of this.#edited) replaceFile(join(this.#folder.root, file), bytes);
  }

  #find(plugin: PluginName): string | undefined {
    this.#existing ??= new Map(listReviewFiles(this.#folder));
    return this.#existing.get(pluginKey(plugin));
  }
}

function approvalsIn(file: string, bytes: Buffer): Approval[] | undefined {
  const problems = new Problems();
  const approvals = readApprovals(toSourceText(file, bytes, problems), problems);
  return hasErrors(problems.list) ? undefined : approvals;
}
