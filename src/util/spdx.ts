import { createRequire } from 'node:module';
import parse from 'spdx-expression-parse';
import { ignoringErrors } from './ignoring-errors.ts';

const listIn = (name: string) => createRequire(import.meta.url)(name) as string[];
export const LICENCE_IDS = listIn('spdx-license-ids');
/** SPDX ignores letter case, and its parser does not. */
const SPELLINGS = new Map(
  [
    ...LICENCE_IDS,
    ...listIn('spdx-license-ids/deprecated.json'),
    ...listIn('spdx-exceptions'),
    'AND',
    'OR',
    'WITH',
  ].map((it) => [it.toLowerCase(), it]),
);
/** The parser recurses, and the text comes from an archive. */
const MAX_LENGTH = 500;

export function parseLicence(text: string): parse.Info | undefined {
  return text.length > MAX_LENGTH ? undefined : ignoringErrors(() => parse(respelt(text)));
}

/** In SPDX's own spelling. Nothing if it is no SPDX expression. */
export function licenceExpression(text: string): string | undefined {
  return parseLicence(text) && respelt(text);
}

function respelt(text: string): string {
  return text.trim().replace(/[-.\w]+/g, (word) => SPELLINGS.get(word.toLowerCase()) ?? word);
}
