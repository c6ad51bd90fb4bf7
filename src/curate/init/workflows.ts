// The CI files that `init` writes, and how `init --upgrade` tells those that a person has edited.
import { hashBytes } from '../../util/hash.ts';
import { readPackaged } from '../../util/installation.ts';
import { fillTemplate } from '../templates.ts';

export const CI_KINDS = ['github', 'gitlab', 'gitea', 'none'] as const;
export type CiKind = (typeof CI_KINDS)[number];

/** By path in the registry. */
type Texts = Record<string, string>;

const MARK = /^# "pegboard init --upgrade" replaces this file unless you have edited it\. (\w+)\n/m;

/** The hashes of the files that releases without that mark wrote. */
const UNMARKED = `
  02292f0c2fe47f98 0ad949f37cd9a876 21c0c881a70c8df4 269698e94666a178 296820757b94c256
  365dea5b6e2f9b61 3a534a0e11e58428 49ac0034dc89ec81 55fde7a1d07e0037 656961145c8e59c5
  7d78636698516056 892e944ad5ba7555 895be1698685342d 8ecc78a37cd517a5 a3d916e77021aed6
  ab581c3af2a21ae0 ab717b4769b71ef5 ab80586fdd406a3b d0a515fb30a9a0a4
`.split(/\s+/);

const template = (name: string) => readPackaged(`templates/${name}`);
const hashOf = (text: string) => hashBytes(text).sha256.slice(0, 16);

/** Adds a line with the hash of the rest, below the `#!` line of a script. */
function marked(texts: Texts): Texts {
  return Object.fromEntries(
    Object.entries(texts).map(([path, text]) => [
      path,
      text.replace(
        /^(#!.*\n)?/,
        `$1# "pegboard init --upgrade" replaces this file unless you have edited it. ${hashOf(text)}\n`,
      ),
    ]),
  );
}

export function isUnedited(text: string): boolean {
  const hash = hashOf(text.replace(MARK, ''));
  return MARK.exec(text)?.[1] === hash || UNMARKED.includes(hash);
}

export function workflowsFor(ci: CiKind): Texts {
  if (ci === 'none') return {};
  if (ci === 'gitlab') return marked({ '.gitlab-ci.yml': template('gitlab-ci.yml') });
  // Gitea runs GitHub's syntax, but later versions of the artifact actions refuse any server but github.com.
  const adapt = (text: string) =>
    ci === 'github'
      ? text
      : text
          .replaceAll('./.github/', './.gitea/')
          .replace(/-artifact@v\d+/g, '-artifact@v3')
          .replace(/^ +(pages|id-token): write\n/gm, '');
  return marked({
    [`.${ci}/workflows/check.yml`]: template('github-check.yml'),
    [`.${ci}/workflows/refresh.yml`]: adapt(template('github-refresh.yml')),
    [`.${ci}/workflows/deploy.yml`]: template(`${ci}-deploy.yml`),
  });
}

/** What the workflows need under `.pegboard/`, beside the tarball. */
export function supportFor(ci: CiKind): Texts {
  if (ci === 'none') return {};
  return marked({
    '.pegboard/.gitattributes': template('pegboard-gitattributes'),
    '.pegboard/.gitignore': template('pegboard-gitignore'),
    '.pegboard/install.sh': template('install.sh'),
    '.pegboard/trim-cache.sh': template('trim-cache.sh'),
    ...(ci !== 'gitlab' && { '.pegboard/netrc.sh': template('github-netrc.sh') }),
    '.pegboard/CODEOWNERS.example': codeOwnersFor(ci),
  });
}

function codeOwnersFor(ci: CiKind): string {
  const text = fillTemplate('codeowners', {
    WORKFLOWS: ci === 'gitlab' ? '/.gitlab-ci.yml' : `/.${ci}/`,
  });
  // Gitea reads each path as a regular expression that must match all of a file's path.
  const toPattern = (path: string) => path.slice(1).replaceAll('.', '[.]').replace(/\/$/, '/.*');
  return ci === 'gitea' ? text.replace(/^\/\S+/gm, toPattern) : text;
}

/** Scripts that only an earlier workflow calls. They work as a pair, and hand all to Pegboard. */
export function earlierScripts(): Texts {
  return marked({
    '.pegboard/refresh.sh': template('refresh.sh'),
    '.pegboard/propose.sh': template('propose.sh'),
  });
}
