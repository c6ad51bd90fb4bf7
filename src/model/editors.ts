// The editors that people install extensions in, as far as the site, the allow lists and `install` need them.

export const CLIENTS = ['vscode', 'che'] as const;
export type Client = (typeof CLIENTS)[number];

/** Where an editor reads its policies. */
export interface PolicyPlaces {
  /** The keys below `Software\Policies` in the Windows registry. Where sources disagree, all are written. */
  readonly windows: readonly string[];
  /** The bundle id on macOS, where it is known. */
  readonly macos?: string;
  readonly linux: string;
}

export interface Editor {
  readonly id: string;
  readonly name: string;
  /** The editor's command, such as `codium`. */
  readonly program?: string;
  /** Set if `--install-extension ID` uses the configured gallery. VS Code's only uses the Marketplace. */
  readonly installsById?: boolean;
  /** The URL scheme of links that open the editor, as in `vscode:extension/…`. */
  readonly scheme?: string;
  readonly policy?: PolicyPlaces;
  /** Set if the site offers this editor only when `clients` includes `che`. */
  readonly isInChe?: boolean;
}

export const EDITORS: readonly Editor[] = [
  {
    id: 'vscode',
    name: 'VS Code',
    program: 'code',
    scheme: 'vscode',
    policy: {
      windows: ['Microsoft\\VSCode'],
      macos: 'com.microsoft.VSCode',
      linux: '/etc/vscode/policy.json',
    },
  },
  {
    id: 'cursor',
    name: 'Cursor',
    program: 'cursor',
    scheme: 'cursor',
    policy: {
      windows: ['Cursor\\Cursor', 'Microsoft\\Cursor'],
      macos: 'com.todesktop.230313mzl4w4u92',
      linux: '~/.cursor/policy.json',
    },
  },
  {
    id: 'vscodium',
    name: 'VSCodium',
    program: 'codium',
    installsById: true,
    scheme: 'vscodium',
    policy: {
      windows: ['VSCodium\\VSCodium'],
      macos: 'com.vscodium',
      linux: '/etc/vscodium/policy.json',
    },
  },
  {
    id: 'windsurf',
    name: 'Windsurf',
    program: 'windsurf',
    scheme: 'windsurf',
    policy: {
      windows: ['Windsurf\\Windsurf', 'Windsurf\\Devin'],
      linux: '/etc/windsurf/policies/policy.json',
    },
  },
  { id: 'antigravity', name: 'Antigravity', program: 'antigravity', scheme: 'antigravity' },
  {
    id: 'kiro',
    name: 'Kiro',
    program: 'kiro',
    scheme: 'kiro',
    policy: {
      windows: ['Microsoft\\Kiro'],
      macos: 'dev.kiro.desktop',
      linux: '/etc/kiro/policy.json',
    },
  },
  { id: 'positron', name: 'Positron', program: 'positron', scheme: 'positron' },
  { id: 'code-server', name: 'code-server', program: 'code-server', installsById: true },
  { id: 'openvscode-server', name: 'openvscode-server', program: 'openvscode-server' },
  { id: 'theia', name: 'Theia' },
  { id: 'che-code', name: "Che's VS Code editor", isInChe: true },
];

/** The entry in the site's editor picker that shows workspaces and devfiles instead of extensions. */
export const CHE: Editor = { id: 'che', name: 'Eclipse Che' };

/** The editors that the site's picker offers. */
export function editorsFor(clients: readonly Client[]): Editor[] {
  const isForChe = clients.includes('che');
  return [
    ...(clients.includes('vscode') ? EDITORS.filter((it) => isForChe || !it.isInChe) : []),
    ...(isForChe ? [CHE] : []),
  ];
}
