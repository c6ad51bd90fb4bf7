// Keys and tokens that their own form gives away.

/** Each has a part that is many times quicker to look for than its whole pattern. */
const KINDS: readonly (readonly [kind: string, hint: RegExp, pattern: RegExp])[] = [
  ['Open VSX token', /ovsx/, /ovsx(at|p)_[0-9a-f]{8}-[-0-9a-f]{27}/g],
  ['Azure DevOps token', /JQQJ9/, /[^\W_]{52}JQQJ9[^\W_]{18,19}AZDO[^\W_]{4}/g],
  ['GitHub token', /gh[pousr]_|github_pat_/, /gh[pousr]_[^\W_]{36,255}|github_pat_\w{60,255}/g],
  ['GitLab token', /glpat-/, /glpat-[-\w]{20,255}/g],
  ['npm token', /npm_/, /npm_[^\W_]{36}(?!\w)/g],
  ['AWS access key', /AKIA/, /AKIA(?<![\w+/]{2}AKIA)[A-Z0-9]{16}(?![\w+/])/g],
  ['Slack token', /xox[abpr]-/, /xox[abpr]-\d{8,15}-[-\w]{10,255}/g],
  ['Stripe key', /k_live_/, /[rs]k_live_[^\W_]{24,255}/g],
  ['AI service key', /sk-[ap]/, /sk-(ant-api\d\d|proj)-[-\w]{40,255}/g],
  [
    'private key',
    /PRIVATE KEY/,
    // Its line ends may be written as escapes.
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(\s|\\[rn]){1,99}[\w+/]{16}([\s\w+/=]|\\[rn/]){0,20000}/g,
  ],
];
const ANY_HINT = new RegExp(KINDS.map(([, hint]) => hint.source).join('|'));
const PLACEHOLDER = /x{12}|X{12}|EXAMPLE/;

export interface Secret {
  readonly kind: string;
  /** Enough of its start to find it by. */
  readonly shown: string;
  /** All of it, the same however its line ends are written. */
  readonly whole: string;
  readonly index: number;
}

export function findSecrets(text: string): Secret[] {
  return kindsIn(text).flatMap(([kind, , pattern]) =>
    [...text.matchAll(pattern)]
      .filter(([it]) => !PLACEHOLDER.test(it))
      .map(({ 0: it, index }) => ({
        kind,
        shown: startOf(it),
        whole: it.replace(/\\[rn]|[\s\\]/g, ''),
        index,
      })),
  );
}

/** Cuts each secret short. JSON stays JSON. */
export function maskSecrets(text: string): string {
  return kindsIn(text).reduce(
    (rest, [, , pattern]) =>
      rest.replace(pattern, (it) => (PLACEHOLDER.test(it) ? it : startOf(it))),
    text,
  );
}

function kindsIn(text: string): typeof KINDS {
  return ANY_HINT.test(text) ? KINDS.filter(([, hint]) => hint.test(text)) : [];
}

function startOf(secret: string): string {
  return `${/^-----BEGIN[^-]*-----/.exec(secret)?.[0] ?? secret.slice(0, 6)}…`;
}
