// Signals in a piece of text: a string of a script, or a line of a shell script.
import type { AlarmCode, Capability } from '../model/capabilities.ts';
import { findSecrets } from '../util/secrets.ts';
import type { Findings } from './findings.ts';
import { readHosts } from './hosts.ts';

const CAPABILITY_TEXTS: readonly (readonly [Capability, RegExp])[] = [
  [
    'powershell',
    /^(powershell|pwsh)\.exe$|\b(powershell|pwsh)(\.exe)?"? +[-/]\w|\\powershell\.exe|^pwsh$/i,
  ],
  [
    'credentials',
    /\.ssh[/\\]id_|^id_(rsa|ed25519)$|\.aws[/\\]credentials|\.git-credentials|wallet\.dat|[/\\]Login Data$/,
  ],
  ['terminal', /^workbench\.action\.(terminal\.sendSequence|tasks\.runTask)$/],
  ['install-extensions', /^workbench\.extensions\.installExtension$|--install-extension\b/],
  ['blockchain', /^(eth_call|eth_getStorageAt|getSignaturesForAddress)$|"eth_call"/],
  ['unattended-agent', /--(trust-all-tools|yolo|dangerously-(skip|bypass)-)/],
];

const DOWNLOADER = '(curl|wget|iwr|irm|Invoke-WebRequest|Invoke-RestMethod)(\\.exe)?';
const SHELL =
  '(sudo +(-\\w+ +)?)?(/\\w+/){0,2}((ba|z|da)?sh|iex|Invoke-Expression|powershell|pwsh)';
const COMMANDS: readonly (readonly [AlarmCode, RegExp])[] = [
  ['download-to-shell', new RegExp(`\\b${DOWNLOADER} [^|\\n]{1,400}\\| *${SHELL}(?![-\\w])`, 'i')],
  ['download-to-shell', /\b(ba|z)?sh (-c "?\$|<)\( *(curl|wget) /],
  [
    'download-to-shell',
    new RegExp(
      `\\b(iex|Invoke-Expression)[ (]{1,9}(${DOWNLOADER} |New-Object[^\\n]{1,80}DownloadString)`,
      'i',
    ),
  ],
  ['encoded-command', /\b(powershell|pwsh)[^\n]{0,100} -e(c|nc\w*)? +[a-z0-9+/]{16}/i],
  [
    'package-from-git',
    /\b(npx|bunx|npm exec|pnpm dlx|yarn dlx) +(-[-\w]+[ =]+){0,5}(git(hub|lab)?:|git\+|https:\/\/git(hub|lab)\.com\/|[-\w]+\/[-.\w]+#)/,
  ],
];

/** The programs that the commands above start with. */
export const NAMES_PROGRAM =
  /\b(curl|wget|iwr|irm|iex|Invoke-[WRE]\w+|npx|bunx|npm exec|dlx|powershell|pwsh)\b/i;

export function readLiteral(text: string, findings: Findings): void {
  if (text.includes('://')) readHosts(text, findings);
  for (const [name, pattern] of CAPABILITY_TEXTS) {
    const match = pattern.exec(text);
    if (match) findings.capability(name, () => text.slice(lineStart(text, match.index)));
  }
  readSecrets(text, findings);
}

/** Well-known installers that are meant to be piped into a shell. They count as a capability, not an alarm. */
const INSTALLERS = [
  'gh.io/copilot-install',
  'sh.rustup.rs',
  'deno.land/install.sh',
  'bun.sh/install',
  'astral.sh/uv/install.sh',
  'claude.ai/install.sh',
  'ollama.com/install.sh',
  'get.docker.com',
];
const RUNS_INSTALLER = new RegExp(
  `\\b(curl|wget)( -[-\\w.]{1,20}| '=https'){0,6} https://(${INSTALLERS.join('|').replaceAll('.', '\\.')}) ?\\| ?(ba)?sh\\b`,
  'g',
);

/** Looks for dangerous shell commands, and tells whether one raised an alarm. */
export function readCommand(command: string, findings: Findings): boolean {
  const text = command.replace(RUNS_INSTALLER, (installer) => {
    findings.capability('installer', installer);
    return '';
  });
  const found = COMMANDS.filter(([, pattern]) => pattern.test(text));
  for (const [code, pattern] of found) findings.alarm(code, text.slice(text.search(pattern)));
  return found.length > 0;
}

export function readSecrets(text: string, findings: Findings): void {
  for (const { kind, shown } of findSecrets(text)) {
    // Libraries for TLS and SSH come with keys for their own tests.
    if (kind !== 'private key' || !findings.isInLibrary)
      findings.alarm('secret', `${kind} ${shown}`);
  }
}

const INVISIBLE_RUN = /\p{Default_Ignorable_Code_Point}{8,1000}/gu;
/** Variation selectors and tags, which can carry a byte each. */
const CARRIER = /[\ufe00-\ufe0f]|[\u{e0000}-\u{e0fff}]/u;

export function readInvisible(text: string, findings: Findings): void {
  for (const { 0: run, index } of text.matchAll(INVISIBLE_RUN)) {
    // A table of such characters, as in a pattern that removes them, has each one once.
    if (!CARRIER.test(run) && new Set(run).size === run.length) continue;
    const line = text.slice(0, index).split('\n').length;
    findings.alarm('invisible-characters', `line ${line}: ${run}`);
    return;
  }
}

/** Where to quote from: the start of the line if that is near, else the place itself. */
export function lineStart(text: string, offset: number): number {
  const from = Math.max(0, offset - 60);
  const lineEnd = text.slice(from, offset).lastIndexOf('\n');
  return lineEnd >= 0 ? from + lineEnd + 1 : from === 0 ? 0 : offset;
}
