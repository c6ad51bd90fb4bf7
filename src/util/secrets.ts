// Keys and tokens that their own form gives away.

const KINDS: readonly (readonly [kind: string, pattern: string])[] = [
  ['Open VSX token', 'ovsx(?:at|p)_[0-9a-f]{8}-[-0-9a-f]{27}'],
  ['Azure DevOps token', '[A-Za-z0-9]{52}JQQJ9[A-Za-z0-9]{18,19}AZDO[A-Za-z0-9]{4}'],
  ['GitHub token', 'gh[pousr]_[A-Za-z0-9]{36,255}|github_pat_\\w{60,255}'],
  ['GitLab token', 'glpat-[-\\w]{20,255}'],
  ['npm token', 'npm_[A-Za-z0-9]{36}(?!\\w)'],
  ['AWS access key', 'AKIA(?<![A-Za-z0-9+/]{2}AKIA)[A-Z0-9]{16}(?![A-Za-z0-9+/])'],
  ['Slack token', 'xox[abpr]-\\d{8,15}-[-A-Za-z0-9]{10,255}'],
  ['Stripe key', '[rs]k_live_[A-Za-z0-9]{24,255}'],
  ['AI service key', 'sk-(?:ant-api\\d\\d|proj)-[-\\w]{40,255}'],
  [
    'private key',
    // Its line ends may be written as escapes.
    '-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?:\\s|\\\\[rn]){1,99}[A-Za-z0-9+/]{16}(?:[\\sA-Za-z0-9+/=]|\\\\[rn/]){0,20000}',
  ],
];
const SECRET = new RegExp(KINDS.map(([, pattern]) => `(${pattern})`).join('|'), 'g');
/** A part of each pattern, which is many times quicker to look for. */
const HINT =
  /ovsx|JQQJ9|gh[pousr]_|github_pat_|glpat-|npm_|AKIA|xox[abpr]-|k_live_|sk-[ap]|PRIVATE KEY/;
const PLACEHOLDER = /x{12}|X{12}|EXAMPLE/;

export interface Secret {
  readonly kind: string;
  /** Enough of its start to find it by. */
  readonly shown: string;
}

export function findSecrets(text: string): Secret[] {
  if (!HINT.test(text)) return [];
  return [...text.matchAll(SECRET)].flatMap(([secret, ...groups]) => {
    const [kind = ''] = KINDS[groups.findIndex(Boolean)] ?? [];
    return PLACEHOLDER.test(secret) ? [] : { kind, shown: startOf(secret) };
  });
}

/** Cuts each secret short. JSON stays JSON. */
export function maskSecrets(text: string): string {
  if (!HINT.test(text)) return text;
  return text.replace(SECRET, (secret) => (PLACEHOLDER.test(secret) ? secret : startOf(secret)));
}

function startOf(secret: string): string {
  return `${/^-----BEGIN[^-]*-----/.exec(secret)?.[0] ?? secret.slice(0, 6)}…`;
}
