import { statSync } from 'node:fs';
import { groupManifestsOf, type Manifest } from '../formats/output-manifest.ts';
import { paths, splitAtGroup } from '../model/paths.ts';
import { Problems, sortProblems, UsageError, wholeFile, type Problem } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { requireBaseUrl } from '../model/urls.ts';
import { Http } from '../net/http.ts';
import type { RunOptions } from '../util/run-options.ts';
import { filesIn, folderCopy, serverCopy, type Copy } from './copy.ts';
import { checkFiles, readManifest } from './files.ts';
import { LinkChecker } from './link-checker.ts';
import { checkServer } from './server.ts';

export interface VerifyResult {
  /** `file` is relative to the output. */
  readonly problems: readonly Problem[];
  /** Absent if the manifest cannot be used. */
  readonly checked?: {
    readonly files: number;
    readonly links: number;
    /** How many archives and icons lie on other hosts. They are not fetched. */
    readonly outside: number;
    /** It stands for the whole output, so two copies can be compared by it. */
    readonly manifestSha256: string;
    /** What `build --revision` was given. */
    readonly revision?: string;
    /** For an address: whether the VS Code gallery answers there. */
    readonly hasGallery?: boolean;
  };
}

/** Hosts read these, and do not serve them. */
const FOR_THE_HOST = /^(\.|_headers$|nginx\.conf$)/;

/** Checks a built registry against its manifest, in a folder or at an address. */
export async function verify(target: string, options: RunOptions = {}): Promise<VerifyResult> {
  if (!/^https?:\/\//i.test(target)) return verifyFolder(target);
  const base = requireBaseUrl(target);
  // Whoever names the address means it, private or not.
  const network = {
    ...DEFAULT_REFRESH_SETTINGS.network,
    allowPrivate: [new URL(base).hostname],
    retries: 1,
  };
  const http = new Http({ ...DEFAULT_REFRESH_SETTINGS, network }, options);
  try {
    const result = await verifyCopy(
      serverCopy(http, base),
      (path) => !FOR_THE_HOST.test(path),
      async (manifest, problems) => ({
        hasGallery: await checkServer(http, base, manifest, problems),
      }),
    );
    const problems = result.problems.map((it) => ({
      ...it,
      message: http.secrets.redact(it.message),
    }));
    return { ...result, problems };
  } finally {
    await http.close();
  }
}

function verifyFolder(folder: string): Promise<VerifyResult> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`"${folder}" is neither a folder nor an http or https address.`);
  }
  return verifyCopy(
    folderCopy(folder),
    () => true,
    async ({ files }, problems) => {
      const listed = new Set([paths.manifest, ...files.map(({ path }) => path)]);
      for (const path of (await filesIn(folder)).filter((it) => !listed.has(it))) {
        problems.warning(wholeFile(path), {
          code: 'unlisted-file',
          message: 'The build did not write this file.',
          fix: 'Delete it, unless you put it there.',
        });
      }
      return {};
    },
  );
}

async function verifyCopy(
  copy: Copy,
  isExpected: (path: string) => boolean,
  checkRest: (manifest: Manifest, problems: Problems) => Promise<{ hasGallery?: boolean }>,
): Promise<VerifyResult> {
  const problems = new Problems();
  const read = await readManifest(copy, problems);
  if (!read) return { problems: problems.list };
  const files = read.manifest.files.filter(({ path }) => isExpected(splitAtGroup(path)[1]));
  const checkers = new Map(
    [['', read.manifest] as const, ...groupManifestsOf(read.manifest)].map(([folder, it]) => [
      folder,
      new LinkChecker(it),
    ]),
  );
  await checkFiles(copy, files, checkers, problems);
  const rest = await checkRest(read.manifest, problems);
  return {
    problems: sortProblems(problems.list),
    checked: {
      files: files.length,
      links: [...checkers.values()].reduce((sum, it) => sum + it.count, 0),
      outside: new Set([...checkers.values()].flatMap((it) => [...it.outside])).size,
      manifestSha256: read.sha256,
      revision: read.manifest.revision,
      ...rest,
    },
  };
}
