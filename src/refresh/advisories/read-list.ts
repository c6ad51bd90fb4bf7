import { readFileSync, statSync } from 'node:fs';
import { parse as parseJson, type ParseError } from 'jsonc-parser';
import { describeBytes, readHead } from '../../archive/sniff.ts';
import { Zip } from '../../archive/zip.ts';
import { download } from '../../cache/download.ts';
import { RegistryFolder } from '../../load/folder.ts';
import { Fault } from '../../model/fault.ts';
import { LIMITS } from '../../model/limits.ts';
import { formatBytes, formatLimit } from '../../model/quantities.ts';
import { Problems } from '../../model/problem.ts';
import { isWebUrl } from '../../model/urls.ts';
import { decodeText } from '../../util/decode.ts';
import type { SourceContext } from '../sources/source.ts';
import { readClaims, type Claims } from './formats.ts';

/** Reads an advisory list. Throws a Fault if the list cannot be fetched or has no known format. */
export function readList(
  from: string,
  registry: string,
  { http, cache }: SourceContext,
): Promise<Claims> {
  if (isWebUrl(from)) {
    return cache.withScratchFile(async (path) => {
      await download(http, from, path, { limit: LIMITS.advisoryBytes, gunzip: true });
      return readFile(path);
    });
  }
  const file = new RegistryFolder(registry, new Problems()).find(from);
  if (file) return readFile(file.source);
  const message = 'There is no such file in the registry folder.';
  return Promise.reject(new Fault({ code: 'missing-file', message, fix: '' }));
}

async function readFile(path: string): Promise<Claims> {
  const [head, { size }] = [await readHead(path), statSync(path)];
  const isZip = head.toString('latin1', 0, 2) === 'PK';
  if (size > LIMITS.advisoryBytes) {
    const message = `It has ${formatBytes(size)}, which is over the limit of ${formatLimit(LIMITS.advisoryBytes)} for a list of advisories.`;
    throw new Fault({
      code: 'limit-exceeded',
      message,
      fix: 'Split it into several files, and name each under "advisories.from".',
    });
  }
  const found = isZip ? await Zip.with(path, readZip) : parse(readFileSync(path));
  if (found && (found.claims.length > 0 || found.damaged === 0)) return found;
  throw new Fault({
    code: 'source-failed',
    message: `It is neither a list of malicious ids nor OSV records, but ${describeBytes(head, size)}.`,
    fix: '',
  });
}

/** OSV's dump has a file for each record. */
async function readZip(zip: Zip): Promise<Claims | undefined> {
  const all: (Claims | undefined)[] = [];
  for (const member of zip.members.filter(({ name }) => /(^|\/)[^./][^/]*\.json$/i.test(name)))
    all.push(member.size > LIMITS.replyBytes ? undefined : parse(await zip.read(member)));
  if (all.length === 0) return undefined;
  return {
    claims: all.flatMap((it) => it?.claims ?? []),
    damaged: all.reduce((sum, it) => sum + (it?.damaged ?? 1), 0),
  };
}

function parse(bytes: Buffer): Claims | undefined {
  try {
    const errors: ParseError[] = [];
    // Lists are edited by hand, so comments and trailing commas are allowed.
    const json: unknown = parseJson(decodeText(bytes).text, errors, { allowTrailingComma: true });
    return errors.length === 0 ? readClaims(json) : undefined;
  } catch {
    // Nested too deeply for the parser.
    return undefined;
  }
}
