// What a member of an archive is, by its first bytes and by its name.
import type { Capability } from '../model/capabilities.ts';

export interface Binary {
  readonly kind: string;
  readonly capability?: Capability;
}

const NATIVE_NAME = /\.(exe|dll|node|so|dylib)$/i;
/** Names that no program or archive has by rights. */
const PLAIN_NAME =
  /\.(png|jpe?g|gif|webp|ico|bmp|svg|ttf|otf|woff2?|mp[34]|wav|pdf|txt|md|json|ya?ml|xml|css|html?|map|log|csv|[cm]?js)$/i;
const PACKED = /^(504b0304|1f8b08|377abcaf271c|fd377a585a00|526172211a07|425a683.3141|28b52ffd)/;

export const isScriptName = (name: string): boolean => /\.[cm]?js$/i.test(name);
export const isPlainName = (name: string): boolean => PLAIN_NAME.test(name);
export const isEnvFile = (name: string): boolean =>
  /(^|\/)\.env(\.[-.\w]+)?$/i.test(name) &&
  !/example|sample|template|dist|defaults/i.test(name.split('/').at(-1) ?? '');

/** For a shell or another interpreter that we have no tokenizer for. */
export function isShellScript(name: string, head: Buffer): boolean {
  return (
    /\.(sh|bash|zsh|ps1|psm1|bat|cmd|vbs)$/i.test(name) ||
    /^#!.*\b(ba|z)?sh\b/.test(head.toString('latin1', 0, 80))
  );
}

export function isNodeScript(head: Buffer): boolean {
  return /^#!.*\bnode\b/.test(head.toString('latin1', 0, 80));
}

export function binaryOf(name: string, head: Buffer): Binary | undefined {
  const magic = head.toString('hex', 0, 8);
  const native = (kind: string): Binary => ({ kind, capability: 'native' });
  if (magic.startsWith('7f454c46')) return native('a Linux executable');
  if (magic.startsWith('4d5a') && head.includes(0)) return native('a Windows executable');
  // A Java class starts as a Mach-O file for several processors does, but goes on with a higher number.
  if (/^(feedfac[ef]|c[ef]faedfe|cafebabe000000[01])/.test(magic))
    return native('a macOS executable');
  if (magic.startsWith('0061736d') || /\.wasm$/i.test(name))
    return { kind: 'WebAssembly', capability: 'wasm' };
  if (magic.startsWith('cafebabe') || /\.jar$/i.test(name)) return { kind: 'Java bytecode' };
  return NATIVE_NAME.test(name) ? native('a native library or program') : undefined;
}

export function isPacked(name: string, head: Buffer): boolean {
  const isTar = head.toString('latin1', 257, 262) === 'ustar' && head.includes(0);
  return PACKED.test(head.toString('hex', 0, 8)) || isTar || /\.asar$/i.test(name);
}
