import type { Location } from './problem.ts';

/** A kind of project, as it is built in or written in project-types.yaml. */
export interface ProjectTypeDefinition {
  readonly id: string;
  readonly title: string;
  readonly description?: string;
  readonly files: readonly string[];
  readonly parents: readonly string[];
  readonly mixin: boolean;
  /** The plug-ins to recommend. Each item lists alternative ids, and the first that the registry has is taken. */
  readonly plugins: readonly { readonly ids: readonly string[]; readonly at?: Location }[];
}

function builtIn(
  id: string,
  title: string,
  files: string,
  needs: readonly string[],
  more?: Partial<ProjectTypeDefinition>,
): ProjectTypeDefinition {
  const plugins = needs.map((need) => ({ ids: need.split(' ') }));
  return {
    id,
    title,
    files: files.match(/\S+/g) ?? [],
    parents: [],
    mixin: false,
    plugins,
    ...more,
  };
}

/** Each group of alternative ids has Open VSX's first, then those of Che's registry. */
export const BUILT_IN_PROJECT_TYPES: readonly ProjectTypeDefinition[] = [
  builtIn('java', 'Java', '', [
    'redhat.java',
    'vscjava.vscode-java-debug',
    'vscjava.vscode-java-test',
  ]),
  builtIn('maven', 'Maven', 'pom.xml', ['vscjava.vscode-maven', 'redhat.vscode-xml'], {
    parents: ['java'],
  }),
  builtIn(
    'gradle',
    'Gradle',
    'build.gradle build.gradle.kts settings.gradle settings.gradle.kts',
    ['vscjava.vscode-gradle'],
    { parents: ['java'] },
  ),
  builtIn('node', 'Node', 'package.json', [
    'vscode.typescript-language-features che-incubator.typescript ms-vscode.typescript',
    'ms-vscode.js-debug ms-vscode.node-debug2',
    'dbaeumer.vscode-eslint',
  ]),
  builtIn('python', 'Python', 'pyproject.toml requirements.txt setup.py Pipfile', [
    'ms-python.python',
    'ms-python.debugpy',
  ]),
  builtIn('go', 'Go', 'go.mod go.work', ['golang.go ms-vscode.go']),
  builtIn('rust', 'Rust', 'Cargo.toml', ['rust-lang.rust-analyzer rust-lang.rust']),
  builtIn('dotnet', '.NET', '*.csproj *.fsproj *.sln', [
    'muhammad-sammy.csharp redhat-developer.che-omnisharp-plugin',
    'redhat-developer.netcoredbg-theia-plugin',
  ]),
  builtIn('php', 'PHP', 'composer.json', [
    'bmewburn.vscode-intelephense-client redhat.php',
    'xdebug.php-debug felixfbecker.php-debug redhat.php-debugger',
  ]),
  builtIn('cpp', 'C and C++', 'CMakeLists.txt meson.build configure.ac compile_commands.json', [
    'llvm-vs-code-extensions.vscode-clangd che-incubator.cpptools eclipse-cdt.cdt-vscode',
    'eclipse-cdt.cdt-gdb-vscode',
  ]),
  builtIn(
    'containers',
    'Containers',
    'Dockerfile Containerfile compose.{yml,yaml} docker-compose.{yml,yaml}',
    ['ms-azuretools.vscode-containers ms-azuretools.vscode-docker', 'containers.buildah'],
    { mixin: true },
  ),
];

/** A type and all that it inherits from, nearest first. A cycle of parents is followed only once. */
export function lineageOf<Type extends Pick<ProjectTypeDefinition, 'id' | 'parents'>>(
  type: Type,
  all: readonly Type[],
): Type[] {
  const lineage = new Set([type]);
  for (const { parents } of lineage)
    for (const it of all) if (parents.includes(it.id)) lineage.add(it);
  return [...lineage];
}
