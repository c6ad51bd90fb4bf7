// Works out what the proposal's branch should hold: the default branch, people's commits, and this refresh.
import { GitRepository, type TreeChanges } from '../git/repository.ts';
import { ADVISORIES_FILE, LOCK_FOLDER, ROLLOUTS_FOLDER } from '../model/lock.ts';
import { RECORDS_FOLDER } from '../model/review.ts';
import { advisoriesSchema, type Hit } from '../model/schemas/advisories.ts';
import { serializeHits } from '../refresh/advisories/advisories.ts';
import { isGenerated } from '../refresh/parts.ts';

export const BRANCH = 'pegboard/refresh';
export const SUBJECT = 'Refresh the plug-ins';

const NAME = 'Pegboard';
const EMAIL = 'pegboard@noreply.invalid';
/** The second is the name under which the shell scripts of earlier workflows committed. */
const OWN_NAMES = [NAME, 'github-actions[bot]'];

export interface Tips {
  /** The commit that was refreshed. */
  readonly head: string;
  /** The default branch at the forge, which may have moved on from `head`. */
  readonly base: string;
  /** The proposal's branch at the forge. */
  readonly branch?: string;
  /** The last commit of a proposal that was merged. After a squash it is no ancestor of `base`. */
  readonly merged?: string;
}

export interface BranchPlan {
  readonly tree: string;
  /** Whether the branch has commits of people, which a push must keep. */
  readonly hasPeople: boolean;
  /** The files in which people's commits conflict with the default branch. `tree` then lacks those commits. */
  readonly conflicts: readonly string[];
}

/**
 * `isAnswered` tells the locks for which this refresh has the last word. The earlier proposal's version of any
 * other stays, so that a source which is down tonight does not withdraw what it gave last night.
 */
export async function planBranch(
  git: GitRepository,
  tips: Tips,
  isAnswered: (path: string) => boolean,
): Promise<BranchPlan> {
  const { head, base, branch } = tips;
  const isOurs = (path: string) =>
    path.startsWith(git.prefix) && isGenerated(path.slice(git.prefix.length));
  const isRecord = (path: string) => path.startsWith(`${git.prefix}${RECORDS_FOLDER}/`);
  const isRollout = (path: string) => path.startsWith(`${git.prefix}${ROLLOUTS_FOLDER}/`);
  const hitsFile = git.prefix + ADVISORIES_FILE;
  const refreshed = where(
    await git.uncommitted(
      head,
      [LOCK_FOLDER, RECORDS_FOLDER].map((it) => git.prefix + it),
    ),
    isOurs,
  );

  let [tree, conflicts] = [base, [] as string[]];
  const touched = branch ? await touchedByPeople(git, { ...tips, branch }, isOurs) : undefined;
  if (branch) {
    const fork = await forkOf(git, { ...tips, branch });
    const [proposed, moved] = [await git.changes(fork, branch), await git.changes(fork, base)];
    const isLeft = (path: string) => !moved.has(path) && !isAnswered(path.slice(git.prefix.length));
    // Until the start of an update's time is merged, each refresh starts it anew. The first start is the true one.
    const restarted = new Set<string>();
    for (const [path, file] of where(proposed, (it) => isRollout(it) && !moved.has(it))) {
      const texts = await Promise.all(
        [file, refreshed.get(path)].map(async (it) => it && textOf(git, it)),
      );
      const [old, now] = texts.map((it) => it?.replace(/"since": "[^"]*"/g, ''));
      if (old !== undefined && old === now) restarted.add(path);
    }
    const kept = where(
      proposed,
      (path) =>
        touched?.has(path) === true ||
        restarted.has(path) ||
        !isOurs(path) ||
        (!isRecord(path) && isLeft(path) && (path === hitsFile || !refreshed.has(path))),
    );
    // An approval or a lock that stays needs the records of the archives that it names.
    const texts = await textsOf(
      git,
      where(kept, (path) => /\.(json|ya?ml)$/i.test(path)),
    );
    const isNamed = (path: string) =>
      isRecord(path) &&
      texts.includes(path.slice(-'0123456789abcdef.json'.length, -'.json'.length));
    const theirs = await git.editTree(
      fork,
      new Map([...kept, ...where(proposed, (path) => isNamed(path) && !moved.has(path))]),
    );
    ({ tree, conflicts } = await mergeTrees(git, fork, base, theirs));
    if (conflicts.length > 0) tree = base;
  }

  // Where someone else has changed a lock meanwhile, theirs stays, and the next refresh starts from it.
  const meanwhile = await git.changes(head, tree);
  const applied = where(refreshed, (path) => !meanwhile.has(path));
  const hits = [refreshed.get(hitsFile), meanwhile.get(hitsFile)];
  if (hits[0] && hits[1]) applied.set(hitsFile, await uniteHits(git, [hits[0], hits[1]]));
  return { tree: await git.editTree(tree, applied), hasPeople: touched !== undefined, conflicts };
}

/** Whether merging the branch as it is would give this tree. */
export async function gives(
  git: GitRepository,
  { base, branch }: Tips,
  tree: string,
): Promise<boolean> {
  const merged = branch && (await git.attempt(['merge-tree', '--write-tree', base, branch]));
  return Boolean(merged && merged.code === 0 && merged.stdout.trim() === tree);
}

/** On top of people's commits if there are any, so that none is rewritten. */
export async function commitPlan(
  git: GitRepository,
  { base, branch }: Tips,
  { tree, hasPeople }: BranchPlan,
): Promise<string> {
  if (!hasPeople || !branch) return commitTree(git, tree, [base]);
  return commitTree(git, tree, (await git.isAncestor(base, branch)) ? [branch] : [branch, base]);
}

function commitTree(git: GitRepository, tree: string, parents: readonly string[]): Promise<string> {
  const env = {
    GIT_AUTHOR_NAME: NAME,
    GIT_AUTHOR_EMAIL: EMAIL,
    GIT_COMMITTER_NAME: NAME,
    GIT_COMMITTER_EMAIL: EMAIL,
  };
  return git.run(
    ['commit-tree', '-m', SUBJECT, ...parents.flatMap((it) => ['-p', it]), `${tree}^{tree}`],
    { env },
  );
}

/** The files that people's commits on the branch change, or nothing if all are Pegboard's. One that a person amended is theirs. */
async function touchedByPeople(
  git: GitRepository,
  { base, branch, merged }: Tips & { branch: string },
  isOurs: (path: string) => boolean,
): Promise<Set<string> | undefined> {
  const log = await git.run([
    'rev-list',
    '--no-commit-header',
    '--format=%H%x00%P%x00%an%x00%cn%x00%s',
    branch,
    '--not',
    base,
    ...(merged ? [merged] : []),
  ]);
  let touched: Set<string> | undefined;
  for (const [id = '', parents = '', author = '', committer = '', subject] of log
    .split('\n')
    .filter(Boolean)
    .map((it) => it.split('\0'))) {
    const files = (
      await git.run([
        'diff-tree',
        '-r',
        '-c',
        '-z',
        '--root',
        '--no-renames',
        '--no-commit-id',
        '--name-only',
        id,
      ])
    )
      .split('\0')
      .filter(Boolean);
    const isOwn =
      subject === SUBJECT &&
      OWN_NAMES.includes(author) &&
      OWN_NAMES.includes(committer) &&
      (parents.includes(' ') || files.every(isOurs));
    if (!isOwn) touched = new Set([...(touched ?? []), ...files]);
  }
  return touched;
}

/** The last commit of the branch whose changes the default branch has. */
async function forkOf(
  git: GitRepository,
  { base, branch, merged }: Tips & { branch: string },
): Promise<string> {
  const fork = await git.run(['merge-base', base, branch]);
  return merged && (await git.isAncestor(fork, merged)) && (await git.isAncestor(merged, branch))
    ? merged
    : fork;
}

/** Git merges only commits, so each tree gets one with `fork` as its parent. */
async function mergeTrees(git: GitRepository, fork: string, ours: string, theirs: string) {
  const sides = [await commitTree(git, ours, [fork]), await commitTree(git, theirs, [fork])];
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ...sides];
  const { code, stdout } = await git.attempt(args);
  // Any other exit code is no conflict but a failure, which `run` reports.
  const [tree = '', ...conflicts] = (code === 1 ? stdout : await git.run(args))
    .split('\0')
    .filter(Boolean);
  return { tree, conflicts };
}

/** Each side may have hits on extensions that the other lacks. The next refresh drops those that have ended. */
async function uniteHits(git: GitRepository, files: readonly string[]): Promise<string> {
  const hits: Hit[] = [];
  for (const file of files)
    hits.push(...advisoriesSchema.parse(JSON.parse(await textOf(git, file))).hits);
  return `100644 ${await git.run(['hash-object', '-w', '--stdin'], { input: serializeHits(hits) })}`;
}

const textOf = (git: GitRepository, file: string) =>
  git.run(['cat-file', 'blob', file.split(' ')[1] ?? '']);

async function textsOf(git: GitRepository, files: TreeChanges): Promise<string> {
  const input = [...files.values()]
    .flatMap((it) => (it ? `${it.split(' ')[1] ?? ''}\n` : []))
    .join('');
  return git.run(['cat-file', '--batch'], { input });
}

function where(changes: TreeChanges, isKept: (path: string) => boolean): TreeChanges {
  return new Map([...changes].filter(([path]) => isKept(path)));
}
