/** What makes a string or a line of code worth reading, by weight. The weights add up. */
const TELLING: readonly (readonly [number, RegExp])[] = [
  [8, /\.ssh|id_rsa|\.aws|\.npmrc|\.netrc|wallet|keychain|Login Data|\/etc\/(passwd|shadow)/i],
  [8, /\b(curl|wget|npx|powershell|pwsh|cmd\.exe|osascript|chmod|sudo|rm -\w*r|sh -c|schtasks)\b/i],
  [6, /\b(https?|wss?|ftp):\/\/|\b\d{1,3}(\.\d{1,3}){3}\b/],
  [5, /^(node:)?(child_process|https?|net|vm|fs|os)$|\.(exe|dll|ps1|sh|bat|node)$/],
  [5, /\p{Default_Ignorable_Code_Point}{2}|^[A-Za-z0-9+/]{60,}=*( \d+)?$|\b0x[\da-f]{40}\b/iu],
  [5, /\b(spawn|exec|execFile|fork|eval|Function|fetch|createTerminal|sendText)(Sync)?\)?\(/],
  [3, /\b(delete|wipe|erase|destroy|upload|bypass|exfiltrate)\b|(^| )--\w/i],
  [2, /password|secret|token|credential|cookie/i],
  [1, /\S \S+ \S|^~?\/\w+\//],
];

export function weightOf(text: string): number {
  return TELLING.reduce((sum, [weight, pattern]) => sum + (pattern.test(text) ? weight : 0), 0);
}
