// Signals in a piece of text: a string of a script, or a line of a shell script.
import type { Capability } from '../../model/capabilities.ts';
import { findSecrets } from '../../util/secrets.ts';
import type { Findings } from '../findings.ts';
import { readHosts } from './hosts.ts';
import type { SourceFile } from './source-file.ts';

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

export function readLiteral(text: string, findings: Findings): void {
  if (text.includes('://')) readHosts(text, findings);
  for (const [name, pattern] of CAPABILITY_TEXTS) {
    const match = pattern.exec(text);
    if (match) findings.capability(name, () => text.slice(lineStart(text, match.index)));
  }
  readSecrets(text, findings);
}

export function readSecrets(text: string, findings: Findings): void {
  for (const { kind, shown, whole, index } of findSecrets(text)) {
    const offset = text === findings.source?.text ? index : findings.offset;
    if (kind !== 'private key' || !isTestKey(findings, offset))
      findings.alarm('secret', `${kind} ${shown}`, whole);
  }
}

/** Libraries for TLS and SSH have keys for their own tests. In a bundle, such a key signs a text and verifies it at once. */
function isTestKey({ isInLibrary, source }: Findings, offset: number | undefined): boolean {
  if (isInLibrary || !source || offset === undefined) return isInLibrary;
  const isSelfTest = /\bsign\)?\([^]{1,200}\bverify\)?\(/.test(
    source.text.slice(offset, offset + 600),
  );
  return isSelfTest || source.libraryAt(offset) !== undefined;
}

const INVISIBLE_RUN = /\p{Default_Ignorable_Code_Point}{8,1000}/gu;
/** Variation selectors and tags, which can carry a byte each. */
const CARRIER = /[\ufe00-\ufe0f]|[\u{e0000}-\u{e0fff}]/u;

export function readInvisible(source: SourceFile, findings: Findings): void {
  // A table of such characters, as in a pattern that removes them, has each one once.
  const runs = [...source.text.matchAll(INVISIBLE_RUN)].filter(
    ([run]) => CARRIER.test(run) || new Set(run).size < run.length,
  );
  if (!runs[0]) return;
  const evidence = `line ${source.lineAt(runs[0].index)}: ${runs[0][0]}`;
  findings.alarm('invisible-characters', evidence, runs.join());
}

/** Where to quote from: the start of the line if that is near, else the place itself. */
export function lineStart(text: string, offset: number): number {
  const from = Math.max(0, offset - 60);
  const lineEnd = text.slice(from, offset).lastIndexOf('\n');
  return lineEnd >= 0 ? from + lineEnd + 1 : from === 0 ? 0 : offset;
}
