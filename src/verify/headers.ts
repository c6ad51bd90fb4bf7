import { bareTypeOf, extensionOf } from '../model/media-types.ts';
import { splitAtGroup } from '../model/paths.ts';
import { wholeFile, type Problems, type Severity } from '../model/problem.ts';
import type { ReplyHead } from '../net/reply.ts';
import { groupBy } from '../util/collections.ts';
import { compareText, count, quote } from '../util/text.ts';
import { FROM_ELSEWHERE } from './copy.ts';

export const HOST_FIX =
  "Use the output's nginx.conf, .htaccess or _headers, or set the same on your host.";

/** A browser refuses these under another type. */
const STRICT_TYPES = new Map([
  ['html', /^text\/html/],
  ['css', /^text\/css/],
  ['js', /javascript/],
  ['svg', /^image\/svg/],
]);

export function allowsOtherOrigins(reply: ReplyHead): boolean {
  return ['*', FROM_ELSEWHERE.origin].includes(reply.header('access-control-allow-origin') ?? '');
}

/** Gathers what is wrong with the headers of files. One setting spoils thousands, so each is told once. */
export class HeaderChecker {
  readonly #faults: { path: string; severity: Severity; message: string }[] = [];

  check(path: string, reply: ReplyHead): void {
    const add = (severity: Severity, message: string) =>
      this.#faults.push({ path, severity, message });
    const isApi = /^(v3|catalog|vscode|api|content|files)\//.test(splitAtGroup(path)[1]);
    if (isApi && !allowsOtherOrigins(reply))
      add('error', 'It has no Access-Control-Allow-Origin, so an IDE in a browser cannot read it.');

    const kind = extensionOf(path);
    const type = reply.header('content-type')?.replace(/;.*/, '') ?? '';
    const wrongType = `It is sent as ${quote(type)}, not as ${bareTypeOf(path)}.`;
    if (STRICT_TYPES.get(kind)?.test(type) === false && !(isApi && kind === 'html'))
      add('error', wrongType);
    else if (['json', 'yaml'].includes(kind) && !type.includes(kind)) add('warning', wrongType);
    // Text from an archive must never be taken for a page.
    else if (kind === 'txt' && type.includes('html')) add('error', wrongType);
  }

  report(problems: Problems): void {
    const sorted = this.#faults.toSorted((a, b) => compareText(a.path, b.path));
    for (const [{ path, severity, message }, ...others] of groupBy(
      sorted,
      (it) => it.message,
    ).values()) {
      const more =
        others.length > 0 ? ` The same holds for ${count(others.length, 'more file')}.` : '';
      problems.add(severity, wholeFile(path), {
        code: 'wrong-header',
        message: message + more,
        fix: HOST_FIX,
      });
    }
  }
}
