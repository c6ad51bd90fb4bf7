import { parse, type ParseError } from 'jsonc-parser';
import { decodeText } from '../util/decode.ts';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import { maskSecrets } from '../util/secrets.ts';
import { quote } from '../util/text.ts';
import { invalidArchive, overLimit } from './faults.ts';
import type { Member, Zip } from './zip.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value if it is an object, else an empty one. */
export const objectIn = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** An extension's manifest, with each `%placeholder%` replaced by its default text. */
export async function readPackageJson(
  zip: Zip,
  member: Member,
): Promise<{ manifest: JsonObject; hasLostTexts: boolean }> {
  const manifest = parseJson(await readText(zip, member));
  if (!isObject(manifest)) throw invalidArchive(`Its ${quote(member.name)} is not a JSON object.`);

  const bundle = zip.find(member.name.replace(/json$/i, 'nls.json'));
  const texts = bundle ? parseTexts(await readText(zip, bundle)) : {};
  // An editor starts without its texts too.
  return { manifest: translate(manifest, texts ?? {}) as JsonObject, hasLostTexts: !texts };
}

/** An editor allows comments and trailing commas here, though not in the package.json that it installs. */
function parseTexts(text: string): JsonObject | undefined {
  const errors: ParseError[] = [];
  try {
    const texts = parseJson(text) ?? (parse(text, errors, { allowTrailingComma: true }) as unknown);
    return errors.length === 0 && isObject(texts) ? texts : undefined;
  } catch {
    // Nested too deeply for the parser.
    return undefined;
  }
}

export async function readText(zip: Zip, member: Member): Promise<string> {
  if (member.size > LIMITS.manifestBytes) {
    throw overLimit(`Its ${quote(member.name)}`, formatLimit(LIMITS.manifestBytes));
  }
  // What a manifest says is locked and published.
  return maskSecrets(decodeText(await zip.read(member)).text);
}

function parseJson(text: string): unknown {
  return ignoringErrors((): unknown => JSON.parse(text));
}

function translate(manifest: JsonObject, texts: JsonObject): unknown {
  let addedCharacters = 0;

  function lookUp(written: string): string {
    const key = /^%(.+)%$/s.exec(written)?.[1];
    const found = key !== undefined && Object.hasOwn(texts, key) ? texts[key] : undefined;
    const text = isObject(found) ? found.message : found;
    if (typeof text !== 'string') return written;
    addedCharacters += text.length;
    if (addedCharacters <= LIMITS.manifestBytes) return text;
    throw overLimit('The text of its placeholders', formatLimit(LIMITS.manifestBytes));
  }

  function visit(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return lookUp(value);
    if (typeof value !== 'object' || value === null) return value;
    if (depth > LIMITS.jsonDepth) {
      throw overLimit('The nesting of its package.json', `${LIMITS.jsonDepth} levels`);
    }
    if (Array.isArray(value)) return value.map((item) => visit(item, depth + 1));
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, visit(item, depth + 1)]),
    );
  }
  return visit(manifest, 1);
}
