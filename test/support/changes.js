// Arbitrary changes to a registry and its output, each as `[name, ...arguments]`.
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { DOCUMENTED, PNG, vsix } from './archives.js';
import { entries, entry, IMAGE, service } from './entries.js';
import { listFiles, writeFiles } from './files.js';

const plugin = fc.constantFrom('acme/one', 'acme/two', 'Zed/Tool');
const version = fc.constantFrom('1.0.0', '2.0.0');
const packed = fc.constantFrom('acme.app', 'acme.base');
/** All of one length, so that an edit keeps a file's size. */
const word = fc.constantFrom('red', 'tan', 'sky');

const FIELDS = fc.record(
  {
    description: word,
    category: fc.constantFrom('Linter', 'Theme'),
    latestUpdateDate: fc.constantFrom('2024-01-01', '2025-06-07'),
    deprecate: plugin.map((migrateTo) => ({ migrateTo })),
    unknownKey: word,
  },
  { requiredKeys: [] },
);
const SETTINGS = fc.record(
  {
    title: word,
    baseUrl: word.map((it) => `https://example.com/${it}/`),
    editUrl: word.map((it) => `https://example.com/edit/${it}/`),
    theme: fc.record({ css: fc.constant('brand.css'), footer: word }),
    block: fc.subarray(['acme.two', 'acme.one@2.0.0', 'acme.app@1.0.0']),
    images: word.map((it) => ({ rewrite: { 'quay.io': `${it}.example` } })),
    policy: fc.constant('policy.yaml'),
    assemblies: fc.constant({ set: ['acme/service', 'acme/one'] }),
  },
  { requiredKeys: [] },
);
const OPTIONS = fc.record(
  {
    baseUrl: word.map((it) => `https://${it}.example/`),
    variables: fc.record({ CHE_SIDECAR_CONTAINERS_REGISTRY_TAG: word }),
  },
  { requiredKeys: [] },
);

const archive = (id, number, text) => ({
  [`plugins/${id}-${number}.vsix`]: vsix(`${id}@${number}`, {
    ...DOCUMENTED,
    level: 0,
    files: { ...DOCUMENTED.files, 'README.md': text },
    contributes: { languages: [{ id: text, extensions: [`.${text}`] }] },
    extensionPack: id === 'acme.app' ? ['acme.base'] : [],
  }),
});

export const STARTING_FILES = {
  ...entries('acme/one/1.0.0', 'acme/one/2.0.0', 'acme/two/1.0.0'),
  ...service('acme/service/1', { containers: [{ name: 'tool', image: IMAGE }] }),
  ...archive('acme.app', '1.0.0', 'red'),
  ...archive('acme.base', '1.0.0', 'red'),
  'plugins/acme/one/1.0.0/icon.png': PNG,
  'brand.css': 'a {}',
  'policy.yaml': 'properties: { description: { not: { const: red } } }',
  'pegboard.yaml': 'theme: { css: brand.css }',
};

const pick = (folder, position) => {
  const files = listFiles(folder);
  return join(folder, files[position % files.length]);
};
const writing =
  (filesOf) =>
  (world, ...values) =>
    writeFiles(world.registry, filesOf(...values));
const removing =
  (pathOf) =>
  (world, ...values) =>
    rmSync(join(world.registry, pathOf(...values)), { recursive: true, force: true });

/** By name: what it does to `{ registry, out, options }`, and its arguments. */
const CHANGES = {
  nothing: [() => undefined],
  entry: [
    writing((id, number, fields) => entry(`${id}/${number}`, fields)),
    plugin,
    version,
    FIELDS,
  ],
  archive: [writing(archive), packed, version, word],
  pin: [writing((number) => ({ 'plugins/acme/one/latest.txt': number })), version],
  icon: [
    writing((text) => ({
      'plugins/acme/one/1.0.0/icon.png': Buffer.concat([PNG, Buffer.from(text)]),
    })),
    word,
  ],
  style: [writing((text) => ({ 'brand.css': `a { color: ${text} }` })), word],
  projectType: [
    writing((text) => ({
      'project-types.yaml': stringify({
        own: { title: text, files: [text], plugins: ['acme.one'] },
      }),
    })),
    word,
  ],
  settings: [writing((settings) => ({ 'pegboard.yaml': stringify(settings) })), SETTINGS],
  options: [(world, options) => (world.options = options), OPTIONS],
  removeVersion: [removing((id, number) => `plugins/${id}/${number}`), plugin, version],
  removePlugin: [removing((id) => `plugins/${id}`), plugin],
  removeArchive: [removing((id, number) => `plugins/${id}-${number}.vsix`), packed, version],
  removeFile: [
    removing(String),
    fc.constantFrom(
      'pegboard.yaml',
      'project-types.yaml',
      'plugins/acme/one/latest.txt',
      'plugins/acme/one/1.0.0/icon.png',
    ),
  ],
  deleteOutput: [({ out }, position) => rmSync(pick(out, position)), fc.nat()],
  damageOutput: [({ out }, position) => damage(pick(out, position)), fc.nat()],
};

/** Changes one bit, and puts the file's date back. */
export function damage(path) {
  const [bytes, { atime, mtime }] = [readFileSync(path), statSync(path)];
  bytes[0] ^= 1;
  writeFileSync(path, bytes);
  utimesSync(path, atime, mtime);
}

export const anyChange = fc.oneof(
  ...Object.entries(CHANGES).map(([name, [, ...values]]) => fc.tuple(fc.constant(name), ...values)),
);

export function applyChange(world, [name, ...values]) {
  CHANGES[name][0](world, ...values);
}
