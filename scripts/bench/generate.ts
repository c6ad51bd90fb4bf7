// Seeded registries. Plug-in number N is the same in a registry of any size.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { dump } from 'js-yaml';
import yazl from 'yazl';
import { CATEGORIES } from '../../src/model/release.ts';
import { noise } from './noise.ts';
import { Random, wordAt } from './random.ts';

export const VERSIONS = ['1.0.0', '1.1.0', '2.0.0'];

/** Of every ten plug-ins. */
const MIX = [
  'written',
  'sidecar',
  'written',
  'dropped',
  'written',
  'sidecar',
  'written',
  'sourced',
  'written',
  'service',
] as const;
export type Kind = (typeof MIX)[number];

export interface Sample {
  readonly index: number;
  readonly publisher: string;
  readonly name: string;
  readonly displayName: string;
  readonly description: string;
  readonly category: string;
}

export function sampleAt(index: number): Sample {
  const random = new Random(index);
  // The number of publishers grows with the registry, to about a third of its size.
  const publisher = `${wordAt(40 + random.below(5 + index / 2))}-dev`;
  return {
    index,
    publisher,
    name: `${random.word()}-${wordAt(index + 100)}`,
    displayName: random.sentence(3),
    description: `${random.sentence(8 + random.below(16))}.`,
    category: random.pick(CATEGORIES),
  };
}

export function writeFile(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** The archives of sources are left to the stand-in for Open VSX. */
export async function generate(
  folder: string,
  count: number,
  only?: { kind: Kind; versions: readonly string[] },
): Promise<void> {
  for (let index = 0; index < count; index++) {
    const sample = sampleAt(index);
    const kind = only?.kind ?? MIX[index % MIX.length] ?? 'written';
    const home = join(folder, 'plugins', sample.publisher, sample.name);
    if (kind === 'sourced')
      writeFile(join(home, 'source.yaml'), `openvsx: ${sample.publisher}.${sample.name}\n`);
    for (const version of kind === 'sourced' ? [] : (only?.versions ?? VERSIONS)) {
      if (kind === 'dropped')
        writeFile(join(home, `${version}.vsix`), await archiveOf(sample, version));
      else writeFile(join(home, version, 'meta.yaml'), dump(metaOf(sample, version, kind)));
    }
  }
}

function metaOf({ index, ...sample }: Sample, version: string, kind: Kind) {
  const { publisher, name } = sample;
  const container = {
    name,
    image: `quay.io/${publisher}/${name}:${version}`,
    memoryLimit: '512Mi',
    env: [{ name: 'TOOL_HOME', value: `/opt/${name}` }],
    volumes: [{ name: 'cache', mountPath: '/home/user/.cache' }],
    ports: kind === 'service' ? [{ exposedPort: 4000 }] : [],
  };
  const extensions = [`https://downloads.example.com/${publisher}/${name}-${version}.vsix`];
  const endpoints = [{ name, targetPort: 4000, public: true, attributes: { protocol: 'http' } }];
  return {
    apiVersion: 'v2',
    ...sample,
    version,
    type: kind === 'service' ? 'Che Plugin' : 'VS Code extension',
    repository: `https://git.example.com/${publisher}/${name}`,
    firstPublicationDate: dateOf(index, version).toISOString().slice(0, 10),
    spec:
      kind === 'service'
        ? { containers: [container], endpoints }
        : { extensions, ...(kind === 'sidecar' && { containers: [container] }) },
  };
}

export function dateOf(index: number, version: string): Date {
  return new Date(Date.UTC(2022 + VERSIONS.indexOf(version), 0, 1 + (index % 365)));
}

/** With a README of about 3 kB and a changelog, both different in each version, and 20 contributions. */
export function archiveOf(
  { index, category: _, ...sample }: Sample,
  version: string,
  extraMegabytes = 0,
): Promise<Buffer> {
  const random = new Random(index);
  const { name } = sample;
  const times = <Item>(count: number, make: (number: number) => Item) =>
    Array.from({ length: count }, (_, number) => make(number));
  const setting = (number: number) =>
    [
      `${name}.${random.word()}${number}`,
      { type: 'boolean', default: true, description: random.sentence(10) },
    ] as const;
  const manifest = {
    ...sample,
    version,
    license: 'MIT',
    engines: { vscode: '^1.80.0' },
    keywords: times(3, () => random.word()),
    contributes: {
      commands: times(8, (number) => ({
        command: `${name}.run${number}`,
        title: random.sentence(3),
      })),
      configuration: {
        properties: Object.fromEntries(times(10 + VERSIONS.indexOf(version), setting)),
      },
      languages: [{ id: wordAt(index % 500), extensions: [`.${wordAt(index % 500)}`] }],
    },
  };
  const section = () =>
    `## ${random.sentence(2)}\n\n${random.sentence(50)}, see [${random.word()}](https://example.com/).\n\n${times(3, () => `- **${random.word()}** ${random.sentence(8)}\n`).join('')}`;
  const files = {
    'package.json': JSON.stringify(manifest),
    'README.md': [
      `# ${sample.displayName} ${version}`,
      ...times(5, section),
      `\`\`\`json\n{ "${name}.enable": true }\n\`\`\``,
    ].join('\n\n'),
    'CHANGELOG.md': `## ${version}\n\n- ${random.sentence(12)}\n`,
  };
  const zip = new yazl.ZipFile();
  for (const [path, text] of Object.entries(files))
    zip.addBuffer(Buffer.from(text), `extension/${path}`, { mtime: dateOf(index, version) });
  if (extraMegabytes > 0)
    zip.addReadStream(noise(extraMegabytes), 'extension/data.bin', { compress: false });
  zip.end();
  return buffer(zip.outputStream);
}
