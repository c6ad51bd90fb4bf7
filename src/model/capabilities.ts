// The capabilities and alarms that a review looks for: each name in the lock, with its label.

/** These are shown, but gaining one makes no release wait. */
export const NOTED_CAPABILITIES = {
  webview: 'Shows web pages in the editor',
  clipboard: 'Uses the clipboard',
  'secret-storage': "Keeps secrets in the editor's store",
  'global-settings': "Changes the user's settings",
  'language-model': 'Uses or provides language models',
  'chat-tools': 'Adds tools or participants to the chat',
  'uri-handler': 'Handles links from outside the editor',
  'proposed-api': 'Uses proposed APIs',
  python: 'Has Python scripts',
} as const;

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
  ...NOTED_CAPABILITIES,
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

/** What a manifest can have the editor do. A power's name is its `noun` and then what it is for: `debugger node`. */
export const POWERS = {
  'mcp-server': { noun: 'MCP server', words: "Gives the editor's AI agent a server to start" },
  'chat-plugin': {
    noun: 'chat plug-in',
    words: "Gives the editor's AI agent hooks or servers to start",
  },
  authentication: { noun: 'sign-in provider', words: 'Handles sign-in for other extensions' },
  'terminal-profile': { noun: 'terminal profile', words: 'Offers a program as a terminal' },
  'terminal-key': { noun: 'key binding', words: 'Binds a key to a command in a terminal' },
  debugger: { noun: 'debugger', words: 'Starts a debugger' },
  task: { noun: 'task type', words: 'Offers tasks, which run programs' },
  'typescript-plugin': { noun: 'TypeScript plug-in', words: "Runs code in TypeScript's server" },
  'uninstall-script': { noun: 'uninstall script', words: 'Runs a script when it is uninstalled' },
  setting: { noun: 'default', words: 'Changes the default of a setting that matters for safety' },
} as const;

export type PowerKind = keyof typeof POWERS;

export function wordsForPower(name: string): string {
  return Object.values(POWERS).find(({ noun }) => name.startsWith(`${noun} `))?.words ?? 'Has';
}

/** Stands for the fixed version in the name of a command, as in `npx tool (pinned)`. */
export const PINNED = ' (pinned)';
