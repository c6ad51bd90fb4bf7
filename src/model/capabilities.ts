// The capabilities and alarms that a review looks for: each name in the lock, with its label.

export const CAPABILITIES = {
  code: 'Runs its own code in the editor',
  startup: 'Starts whenever the editor does',
  process: 'Starts other programs',
  terminal: 'Runs commands in terminals or tasks',
  powershell: 'Names PowerShell',
  network: 'Connects to other machines',
  files: 'Reads and writes files',
  environment: 'Reads environment variables',
  credentials: 'Names files that hold logins or keys',
  edits: 'Watches what is typed',
  eval: 'Runs text as code',
  'dynamic-import': 'Loads modules whose names it computes',
  native: 'Has native code',
  wasm: 'Has WebAssembly',
  'install-extensions': 'Installs other extensions',
  installer: "Downloads and runs a well-known tool's installer",
  blockchain: 'Looks things up on a blockchain',
  'unattended-agent': 'Runs an AI agent with its confirmations off',
} as const;

export const ALARMS = {
  'invisible-characters': 'A long run of invisible characters, which can hide code',
  obfuscation: 'A script is obfuscated',
  'eval-decoded': 'It decodes text and runs it as code',
  'download-to-shell': 'A command runs what it downloads',
  'encoded-command': 'A PowerShell command is encoded',
  'package-from-git': 'A command runs a package straight from git',
  'public-ip': 'It names a public IP address as a server',
  'drop-host': 'It names a webhook, paste or tunnel service',
  'disguised-file': 'A program or an archive is named as another kind of file',
  'theme-with-code': 'It is only a theme, yet its code reaches outside the editor',
  secret: 'It holds a secret',
  unreadable: 'Code that it runs cannot be read',
} as const;

export type Capability = keyof typeof CAPABILITIES;
export type AlarmCode = keyof typeof ALARMS;

/** The label of a capability or an alarm. An unknown name, as from a newer Pegboard, is its own label. */
export function wordsFor(name: string): string {
  const words: Readonly<Record<string, string>> = { ...CAPABILITIES, ...ALARMS };
  return Object.hasOwn(words, name) ? (words[name] ?? name) : name;
}
