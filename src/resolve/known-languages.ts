import type { Language } from '../model/schemas/contributions.ts';

/** The languages that editors define, as `id: 'name; files'`. Extensions use these without listing their files. */
const OF_EDITORS = {
  c: 'C; .c .h',
  cpp: 'C++; .cpp .cc .cxx .hpp .hh',
  csharp: 'C#; .cs',
  css: 'CSS; .css',
  dart: 'Dart; .dart',
  dockerfile: 'Docker; .dockerfile Dockerfile Containerfile',
  fsharp: 'F#; .fs .fsx',
  go: 'Go; .go',
  groovy: 'Groovy; .groovy .gradle Jenkinsfile',
  html: 'HTML; .html .htm',
  java: 'Java; .java',
  javascript: 'JavaScript; .js .mjs .cjs',
  javascriptreact: 'JavaScript JSX; .jsx',
  json: 'JSON; .json',
  lua: 'Lua; .lua',
  makefile: 'Makefile; .mk Makefile',
  markdown: 'Markdown; .md',
  perl: 'Perl; .pl .pm',
  php: 'PHP; .php',
  powershell: 'PowerShell; .ps1',
  python: 'Python; .py .pyi',
  r: 'R; .r',
  ruby: 'Ruby; .rb Gemfile',
  rust: 'Rust; .rs',
  scss: 'SCSS; .scss',
  shellscript: 'Shell Script; .sh .bash',
  sql: 'SQL; .sql',
  swift: 'Swift; .swift',
  typescript: 'TypeScript; .ts .mts .cts',
  typescriptreact: 'TypeScript JSX; .tsx',
  xml: 'XML; .xml .xsd',
  yaml: 'YAML; .yaml .yml',
};

const SHEBANGS: Readonly<Record<string, string>> = {
  javascript: '^#!.*\\bnode',
  python: '^#!.*\\bpython',
  ruby: '^#!.*\\bruby',
  shellscript: '^#!.*\\b(ba|z|k|da)?sh\\b',
};

export const KNOWN_LANGUAGES: ReadonlyMap<string, Language> = new Map(
  Object.entries(OF_EDITORS).map(([id, line]) => {
    const [name = '', files = ''] = line.split('; ');
    const [extensions = [], filenames = []] = [true, false].map((isEnd) =>
      files.split(' ').filter((it) => it.startsWith('.') === isEnd),
    );
    return [
      id,
      { id, aliases: [name], extensions, filenames, filenamePatterns: [], firstLine: SHEBANGS[id] },
    ];
  }),
);
