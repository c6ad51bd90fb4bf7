import type { AdvisorySettings } from '../../model/advisories.ts';
import { parsePattern, PATTERN_RULE } from '../../model/blocks.ts';
import { isPlainPath, normalizeWritten } from '../../model/paths.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';
import { checkSourceUrl } from './values.ts';

export const NO_ADVISORIES: AdvisorySettings = { from: [], ignore: [], ignoredRecords: [] };

const RECORD_ID = /^[a-z]\w*-[-\w]+$/i;

/** Only refresh reads the lists, so a file that is absent stops no build. */
export function readAdvisorySettings(
  { from = [], ignore = [] }: ConfigFile['advisories'] = {},
  place: Place,
): AdvisorySettings {
  for (const [index, text] of ignore.entries()) {
    if (RECORD_ID.test(text) || parsePattern(text)) continue;
    place.at('ignore', index).error({
      code: 'invalid-id',
      message: `${quote(text)} names neither a plug-in nor an OSV record.`,
      fix: `${PATTERN_RULE} For one record, write its id, such as MAL-2026-1234.`,
    });
  }
  return {
    from: from.flatMap((text, index) => readList(text, place.at('from', index)) ?? []),
    ignore: ignore.flatMap((text) => parsePattern(text) ?? []),
    ignoredRecords: ignore.filter((it) => RECORD_ID.test(it)).map((it) => it.toUpperCase()),
  };
}

function readList(text: string, place: Place) {
  const at = place.location;
  if (/^[a-z][-+.\w]+:/i.test(text)) return checkSourceUrl(text, place) ? { text, at } : undefined;
  const path = normalizeWritten(text);
  if (isPlainPath(path) && !/(^|\/)\.|:/.test(path)) return { text: path, at };
  place.error({
    code: 'invalid-value',
    message: `${quote(text)} is neither a web address nor a path in the registry folder.`,
    fix: 'Put the file there and write its path relative to pegboard.yaml, without ".." or a hidden folder.',
  });
  return undefined;
}
