import { execFileSync } from 'node:child_process';
import { folderWith, writeFiles } from './files.js';

/** Runs git in a folder as a person, whatever this machine's settings are. */
export function gitIn(cwd, more = {}) {
  const person = { NAME: 'A curator', EMAIL: 'curator@example.com' };
  const env = {
    ...process.env,
    GIT_CONFIG_GLOBAL: '/dev/null',
    ...Object.fromEntries(
      ['AUTHOR', 'COMMITTER'].flatMap((role) =>
        Object.entries(person).map(([key, value]) => [`GIT_${role}_${key}`, value]),
      ),
    ),
    ...more,
  };
  const git = (...args) =>
    execFileSync('git', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  /** Commits these files and all else that has changed, and gives the commit. */
  git.commit = (files = {}, message = 'Change the registry') => {
    writeFiles(cwd, files);
    git('add', '--all');
    git('commit', '--allow-empty', '-m', message);
    return git('rev-parse', 'HEAD');
  };
  git.path = cwd;
  return git;
}

export function cloneOf(address, ...options) {
  const git = gitIn(folderWith());
  git('clone', ...options, address, '.');
  return git;
}
