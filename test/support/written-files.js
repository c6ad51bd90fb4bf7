import { join } from 'node:path';
import { importFiles } from '../../src/index.ts';
import { loadAndResolve } from '../../src/resolve/load-and-resolve.ts';
import { entries, TOOL, TOOL_PATH } from './entries.js';
import { folderWith, readFiles } from './files.js';

export const EDITOR_PATH = 'plugins/acme/ide/1.10/devfile.yaml';
export const EDITOR = `schemaVersion: 2.2.2
metadata:
  name: ide
  displayName: Café IDE
  description: Edits.
  attributes:
    publisher: acme
    version: 1.10
    firstPublicationDate: 2020-03-04
components:
  - name: ide
    attributes:
      controller.devfile.io/container-contribution: true
    container:
      image: quay.io/acme/ide:1.0
      memoryLimit: 512Mi
      mountSources: true
      volumeMounts:
        - name: bin
      endpoints:
        - name: web
          targetPort: 8080
          protocol: https
          attributes:
            type: main
  - name: injector
    container:
      image: quay.io/acme/injector:1.0
      env:
        - name: PORT
          value: 3130
  - name: bin
    volume:
      ephemeral: true
commands:
  - id: inject
    apply:
      component: injector
  - id: start
    exec:
      component: ide
      commandLine: /bin/start &
events:
  preStart:
    - inject
  postStart:
    - start
`;

const CONTAINERS = `containers:
  - name: tool
    image: quay.io/acme/tool:1.0
    memoryLimit: 512Mi
    mountSources: true
    ports:
      - exposedPort: 8080
`;
const indented = (text) => text.replace(/^(?=.)/gm, '    ');
const V1 =
  'id: acme.tool\nversion: 1.10\nname: Café\ndescription: Does.\nfirstPublicationDate: 2020-03-04\n';

/** All that a registry with this one file comes to, apart from where it was written. */
const inRegistry = (others) => async (path, content) => {
  const { registry, catalog, problems } = await loadAndResolve(
    folderWith({ ...others, [path]: content }),
  );
  const { sourceConfigs, refresh, jobs } = registry;
  const withoutPlaces = (key, value) => (['at', 'file'].includes(key) ? undefined : value);
  const said = problems.filter(({ code }) => code !== 'not-locked');
  return {
    result: catalog && JSON.stringify([catalog, sourceConfigs, refresh, jobs], withoutPlaces),
    problems: said,
  };
};

/** A policy shows in what it refuses. */
async function asPolicy(path, content) {
  const { problems } = await loadAndResolve(
    folderWith({ [TOOL_PATH]: TOOL, 'pegboard.yaml': `policy: ${path}`, [path]: content }),
  );
  const isViolation = ({ code }) => code === 'policy-violation';
  return {
    result:
      problems
        .filter(isViolation)
        .map((it) => it.message + it.fix.split('Change it')[0])
        .join() || undefined,
    problems: problems.filter((it) => !isViolation(it)),
  };
}

/** What importing it writes, as the registry then reads that. */
async function imported(path, content) {
  const registry = folderWith();
  const { problems } = await importFiles(registry, [join(folderWith({ [path]: content }), path)]);
  const files = readFiles(registry);
  return {
    result:
      Object.keys(files).length > 0
        ? (await inRegistry(files)('.gitignore', '')).result
        : undefined,
    problems,
  };
}

/** Every kind of file that people write: its path, a clean text, and how to see what it is read as. */
export const WRITTEN_FILES = [
  ['meta.yaml', TOOL_PATH, TOOL, inRegistry()],
  [
    'a v1 meta.yaml',
    'plugins/acme.tool/1.10/meta.yaml',
    `${V1}type: VS Code extension\nextensions:\n  - https://example.com/a.vsix\n`,
    inRegistry(),
  ],
  [
    'che-plugin.yaml',
    'plugins/acme.tool/1.10/che-plugin.yaml',
    `${V1}type: Che Plugin\n${CONTAINERS}`,
    inRegistry(),
  ],
  ['devfile.yaml', EDITOR_PATH, EDITOR, inRegistry()],
  [
    'source.yaml',
    'plugins/acme/tool/source.yaml',
    `openvsx: acme.tool\n# Café\nversions: 1.10\npreReleases: true\nspec:\n${indented(CONTAINERS)}`,
    inRegistry(),
  ],
  [
    'pegboard.yaml',
    'pegboard.yaml',
    'title: Café\nmirror: true\ntargets:\n  editors:\n    - 1.100.0\n  platforms:\n    - linux-x64\nnetwork:\n  retries: 2\n',
    inRegistry(),
  ],
  [
    'project-types.yaml',
    'project-types.yaml',
    'helm:\n  title: Café\n  mixin: true\n  files:\n    - Chart.yaml\n',
    inRegistry(entries('acme/tool/1')),
  ],
  [
    'latest.txt',
    'plugins/acme/tool/latest.txt',
    '# Café\n1.10\n',
    inRegistry(entries('acme/tool/1.10', 'acme/tool/2.0')),
  ],
  [
    'a policy',
    'policy.json',
    '{\n  "description": "Café",\n  "properties": {\n    "publisher": {\n      "const": "other"\n    }\n  }\n}\n',
    asPolicy,
  ],
  [
    'a policy in YAML',
    'policy.yaml',
    'description: Café\nproperties:\n  publisher:\n    const: other\n',
    asPolicy,
  ],
  ['a list of ids', 'list.txt', 'acme.tool@1.10 # Café\nacme.other\n', imported],
  [
    'extensions.json',
    'extensions.json',
    '{\n  "recommendations": [\n    "acme.tool"\n  ],\n  "note": "Café"\n}\n',
    imported,
  ],
  [
    'devcontainer.json',
    'devcontainer.json',
    '{\n  "name": "Café",\n  "customizations": {\n    "vscode": {\n      "extensions": [\n        "acme.tool"\n      ]\n    }\n  }\n}\n',
    imported,
  ],
  [
    'openvsx-sync.json',
    'openvsx-sync.json',
    '[\n  {\n    "id": "acme.tool",\n    "version": 1.10\n  }\n]\n',
    imported,
  ],
  [
    'che-plugins.yaml',
    'che-plugins.yaml',
    `plugins:\n  - id: acme/tool/1.10\n    displayName: Café\n    firstPublicationDate: 2020-03-04\n${indented(CONTAINERS)}`,
    imported,
  ],
  [
    'che-editors.yaml',
    'che-editors.yaml',
    `editors:\n  - ${indented(EDITOR).trimStart()}`,
    imported,
  ],
  [
    'che-theia-plugins.yaml',
    'che-theia-plugins.yaml',
    'plugins:\n  - id: acme/tool\n    extension: https://example.com/a.vsix\n    preferences:\n      name: Café\n    aliases:\n      - acme/old\n    sidecar:\n      image: quay.io/acme/tool:1.0\n      memoryLimit: 512Mi\n      mountSources: true\n',
    imported,
  ],
].map(([kind, path, text, read]) => ({ kind, path, text, read }));
