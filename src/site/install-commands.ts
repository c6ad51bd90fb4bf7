// An install plan as one command for sh, and one for PowerShell. Each checks every hash before it installs anything.
import { UNIVERSAL } from '../model/platforms.ts';
import { encodePath, parseUrl } from '../model/urls.ts';
import { groupBy } from '../util/collections.ts';
import type { Download, InstallPlan } from './install-plan.ts';
import { ADDRESS, PROGRAM } from './snippets.ts';

/** A statement for each group of platforms. The one with no platforms is for all others. */
type Cases = readonly { readonly platforms: readonly string[]; readonly statement: string }[];

interface Shell {
  /** Makes a word that is only text. */
  readonly quote: (text: string) => string;
  readonly inSite: (quotedPath: string) => string;
  readonly fetch: string;
  readonly fail: (quotedMessage: string) => string;
  readonly choose: (cases: Cases) => string[];
  readonly script: (parts: Parts) => (string | false)[];
}

interface Parts {
  readonly downloads: readonly string[];
  readonly usesSite: boolean;
  readonly usesPlatform: boolean;
  /** Set if the editor would fetch dependencies from its own gallery, unchecked, unless it is told not to. */
  readonly hasNeeds: boolean;
}

/** code-server refuses this option, and is given an empty gallery instead. */
const ALONE = '--do-not-include-pack-dependencies';
const MISMATCH = 'has the wrong SHA-256. Nothing was installed. Tell whoever runs the registry.';
const indented = (lines: readonly string[]) => lines.map((line) => `  ${line}`);

// A subshell, so that `exit` leaves the visitor's shell open. `set -e` would be ignored before a `&&`.
const SH: Shell = {
  quote: (text) => `'${text.replaceAll("'", "'\\''")}'`,
  inSite: (path) => `"$site"${path}`,
  fetch: 'get_vsix',
  fail: (message) => `echo ${message} >&2; exit 1`,
  choose: (cases) => [
    'case $platform in',
    ...indented(cases.map((it) => `${it.platforms.join('|') || '*'}) ${it.statement};;`)),
    'esac',
  ],
  script: ({ downloads, usesSite, usesPlatform, hasNeeds }) => [
    `( editor=${PROGRAM}${usesSite ? ` site='${ADDRESS}'` : ''}`,
    `dir=$(mktemp -d) || exit; trap 'rm -rf "$dir"' EXIT; trap 'exit 1' HUP INT TERM; n=1000`,
    'get_vsix() {',
    '  n=$((n + 1)); file=$dir/$n-$1.vsix',
    '  if command -v curl >/dev/null; then curl -fsSLg --compressed "$2"; else wget -O - "$2"; fi >"$file" ||',
    '    { echo "$1 could not be downloaded. Nothing was installed." >&2; exit 1; }',
    '  { sha256sum || shasum -a 256; } <"$file" 2>/dev/null | grep -q "^$3 " ||',
    `    { echo "$1 ${MISMATCH}" >&2; exit 1; }`,
    '}',
    usesPlatform &&
      "platform=$(uname -sm | tr 'A-Z ' a-z- | sed 's/x86_64/x64/;s/aarch64/arm64/;s/armv.*/armhf/;s/.*_nt.*-/win32-/')",
    usesPlatform && '[ -f /etc/alpine-release ] && platform=alpine-${platform#*-}',
    ...downloads,
    hasNeeds &&
      `alone=${ALONE}; [ "$editor" = code-server ] && alone= && export EXTENSIONS_GALLERY='{}'`,
    `for file in "$dir"/*.vsix; do "$editor" --install-extension "$file" --force${hasNeeds ? ' $alone' : ''} || exit; done )`,
  ],
};

// Only what Windows PowerShell 5.1 has, and no .NET call, which a locked-down machine forbids.
// The editor's command is a .cmd file there, so it is given only plain file names.
const POWERSHELL: Shell = {
  // PowerShell takes the typographic single quotes for quotes too.
  quote: (text) => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`,
  inSite: (path) => `($site + ${path})`,
  fetch: 'Get-Vsix',
  fail: (message) => `throw ${message}`,
  choose: (cases) => [
    'switch -regex ($platform) {',
    ...indented(
      cases.map(
        ({ platforms, statement }) =>
          `${platforms.length > 0 ? `'${platforms.join('|')}'` : 'default'} { ${statement} }`,
      ),
    ),
    '}',
  ],
  script: ({ downloads, usesSite, usesPlatform, hasNeeds }) => [
    `& { $editor = '${PROGRAM}'${usesSite ? `; $site = '${ADDRESS}'` : ''}`,
    "$ErrorActionPreference = 'Stop'; $ProgressPreference = 'SilentlyContinue'",
    'function Get-Vsix($name, $url, $hash) {',
    '  Invoke-WebRequest $url -OutFile "$name.vsix" -UseBasicParsing',
    `  if ((Get-FileHash "$name.vsix").Hash -ne $hash) { throw "$name ${MISMATCH}" }`,
    '  "$name.vsix"',
    '}',
    usesPlatform &&
      `$platform = if ($env:OS -eq 'Windows_NT') { "win32 $(if ($env:PROCESSOR_ARCHITEW6432) { $env:PROCESSOR_ARCHITEW6432 } else { $env:PROCESSOR_ARCHITECTURE })" } else { uname -sm }`,
    usesPlatform &&
      "$platform = $platform -replace ' ', '-' -replace 'amd64|x86_64', 'x64' -replace 'x86', 'ia32' -replace 'aarch64', 'arm64' -replace 'armv.*', 'armhf'",
    usesPlatform &&
      "if (Test-Path /etc/alpine-release) { $platform = $platform -replace 'linux', 'alpine' }",
    `$dir = New-Item (Join-Path @($env:TEMP, $env:TMPDIR, '/tmp' -ne $null)[0] (New-Guid)) -Type Directory${hasNeeds ? '; $gallery = $env:EXTENSIONS_GALLERY' : ''}`,
    'try {',
    ...indented([
      'Push-Location -LiteralPath $dir.FullName',
      '$files = @(',
      ...indented(downloads),
      ')',
      ...(hasNeeds
        ? [
            `$alone = '${ALONE}'; if ($editor -eq 'code-server') { $alone = @(); $env:EXTENSIONS_GALLERY = '{}' }`,
          ]
        : []),
      // In the ISE and in remote sessions, a warning on standard error would count as a failure.
      "$ErrorActionPreference = 'Continue'",
      `foreach ($file in $files) { & $editor --install-extension $file --force${hasNeeds ? ' $alone' : ''}; if ($LASTEXITCODE) { throw "$editor did not install $file." } }`,
    ]),
    `} finally { Pop-Location; Remove-Item -LiteralPath $dir.FullName -Recurse${hasNeeds ? '; $env:EXTENSIONS_GALLERY = $gallery' : ''} } }`,
  ],
};

/** For a file and for messages. It starts with a letter, a digit or `_`, so no program takes it for an option. */
const nameOf = ({ id, version }: Download) =>
  `${id}-${version}`.replace(/^\W|[^-.\w]/g, '_').slice(0, 200);

function commandIn(shell: Shell, { downloads }: InstallPlan): string {
  const fetch = (build: Download | undefined) => {
    if (!build) return '';
    // Parsing leaves only printable ASCII, and no `<` that could be read as a placeholder.
    const address =
      build.path === undefined
        ? shell.quote(parseUrl(build.url ?? '')?.href ?? '')
        : shell.inSite(shell.quote(encodePath(build.path)));
    return [shell.fetch, shell.quote(nameOf(build)), address, shell.quote(build.sha256)].join(' ');
  };
  const served = [...downloads.keys()].filter((it) => downloads.get(it)?.length);

  /** One statement if all the platforms have the same, and otherwise a choice. */
  const choice = (platforms: readonly string[], statementFor: (platform: string) => string) => {
    const groups = [...groupBy(platforms, statementFor)];
    if (groups.length === 1) return groups.map(([statement]) => statement).filter(Boolean);
    const cases = groups
      .map(([statement, all]) => ({ statement, platforms: all.includes(UNIVERSAL) ? [] : all }))
      .sort((a, b) => Number(a.platforms.length === 0) - Number(b.platforms.length === 0));
    return shell.choose(cases);
  };

  const all = [...downloads.values()].flat();
  // Counted from the end, so that what only one platform needs still comes before the release itself.
  const distance = (id: string) =>
    Math.max(
      ...[...downloads.values()].map((it) => it.toReversed().findIndex((build) => build.id === id)),
    );
  const ids = [...new Set(all.map(({ id }) => id))]
    .map((id) => ({ id, distance: distance(id) }))
    .sort((a, b) => b.distance - a.distance)
    .map(({ id }) => id);
  const refusal = shell.fail(
    shell.quote('This version has no build for this system. Nothing was installed.'),
  );
  const lines = [
    ...choice([...new Set([UNIVERSAL, ...downloads.keys()])], (it) =>
      served.includes(it) ? '' : refusal,
    ),
    ...ids.flatMap((id) =>
      choice(served, (it) => fetch(downloads.get(it)?.find((build) => build.id === id))),
    ),
  ];
  return shell
    .script({
      downloads: lines,
      usesSite: all.some(({ path }) => path !== undefined),
      usesPlatform: lines.length > ids.length,
      hasNeeds: all.some(({ dependencies, pack }) => dependencies.length + pack.length > 0),
    })
    .filter(Boolean)
    .join('\n');
}

/** Both have placeholders for the registry's address and the editor's program. */
export function installCommands(plan: InstallPlan): { sh: string; powershell: string } {
  return { sh: commandIn(SH, plan), powershell: commandIn(POWERSHELL, plan) };
}
