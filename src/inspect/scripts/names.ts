// The names in a script that show a capability.
import type { Capability } from '../../model/capabilities.ts';

function byName(lists: Partial<Record<Capability, string>>): Map<string, Capability> {
  return new Map(
    Object.entries(lists).flatMap(([capability, names]) =>
      names.split(' ').map((name) => [name, capability as Capability] as const),
    ),
  );
}

/** Modules that show a capability. Most are also common words, so they count only if loaded, or after `node:`. */
export const MODULES = byName({
  process: 'child_process cluster node-pty execa cross-spawn shelljs',
  files: 'fs fs/promises fs-extra graceful-fs original-fs',
  network: 'http https http2 net tls dgram dns dns/promises axios node-fetch undici ws',
  eval: 'vm',
});

/** Names that show a capability wherever they stand, as an identifier or as a string. */
export const NAMES = byName({
  process: 'child_process',
  terminal: 'createTerminal sendText executeTask ShellExecution ProcessExecution',
  network: 'XMLHttpRequest sendBeacon',
  edits: 'onDidChangeTextDocument',
  eval: 'runInNewContext runInThisContext',
  native: 'dlopen',
  wasm: 'WebAssembly',
  blockchain: 'JsonRpcProvider getSignaturesForAddress',
  webview: 'createWebviewPanel registerWebviewViewProvider registerCustomEditorProvider',
  'language-model': 'selectChatModels registerLanguageModelChatProvider registerChatModelProvider',
  'chat-tools': 'createChatParticipant',
  'uri-handler': 'registerUriHandler',
});

/** Names that show a capability as a member of the name before the dot. */
export const MEMBERS = byName({
  files: 'workspace.fs',
  clipboard: 'env.clipboard navigator.clipboard',
  'secret-storage': 'secrets.store secrets.get secrets.onDidChange context.secrets',
  'global-settings': 'ConfigurationTarget.Global',
  'chat-tools': 'lm.registerTool lm.invokeTool',
});

/** Names that show a capability only as globals: `fetch(…)` does, `cache.fetch(…)` does not. */
export const GLOBALS = byName({ network: 'fetch WebSocket EventSource', eval: 'eval Function' });

export const GLOBAL_OBJECTS = new Set(['globalThis', 'global', 'window', 'self']);

/** In the argument of `eval`: functions, and the encodings that `Buffer.from` takes. */
export const DECODERS = new Set(
  'atob unescape decodeURIComponent fromCharCode fromCodePoint base64 base64url hex'.split(' '),
);
