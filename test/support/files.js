import { createHash } from 'node:crypto';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { inject } from 'vitest';
import { parse } from 'yaml';

export const PROJECT = join(import.meta.dirname, '../..');

/** For clients that need a newer Node than the system's. */
export const NODE_24 = join(PROJECT, 'node_modules/node/bin/node');

const folders = [];

/** A new folder holding these files, given as `{ path: content }`. It lasts until the test file ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(inject('scratch'), 'case-'));
  folders.push(folder);
  chmodSync(folder, 0o755);
  writeFiles(folder, files);
  return folder;
}

export function removeFolders() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

export function listFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((item) => item.isFile())
    .map((item) => relative(folder, join(item.parentPath, item.name)).replaceAll(sep, '/'))
    .sort();
}

export function emptyFolders(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((item) => item.isDirectory())
    .map((item) => join(item.parentPath, item.name))
    .filter((path) => readdirSync(path).length === 0);
}

/** `{ path: content }` for a whole folder. */
export function readFiles(folder) {
  return Object.fromEntries(
    listFiles(folder).map((path) => [path, readFileSync(join(folder, path))]),
  );
}

export function hashFiles(folder) {
  const hash = (bytes) => createHash('sha256').update(bytes).digest('hex');
  return Object.fromEntries(
    Object.entries(readFiles(folder)).map(([path, bytes]) => [path, hash(bytes)]),
  );
}

export const readText = (...path) => readFileSync(join(...path), 'utf8');
export const readJson = (...path) => JSON.parse(readText(...path));

/** With another parser than ours, and as YAML 1.1, which is how Che's broker reads. */
export const parseYaml = (text) => parse(text, { version: '1.1' });
export const readYaml = (...path) => parseYaml(readText(...path));
