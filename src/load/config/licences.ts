import type parse from 'spdx-expression-parse';
import satisfies from 'spdx-satisfies';
import type { Rule, Violation } from '../../model/registry.ts';
import { LICENCE_IDS, parseLicence } from '../../util/spdx.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote, quoteAddress } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

/** npm's word for "all rights reserved", which a company's own extensions often have. */
const UNLICENSED = 'UNLICENSED';

/** Every archive must be usable under these licences alone: both sides of an AND, one side of an OR. */
export function licenceRule(written: readonly string[], place: Place): Rule {
  const allowed = written.flatMap((text, index) => readLicence(text, place.at(index)));
  const allowsUnlicensed = written.some(isUnlicensed);
  const ruleAt = place.location;

  function isAllowed(node: parse.Info): boolean {
    if ('license' in node) return allowed.length > 0 && satisfies(textOf(node), allowed);
    return [node.left, node.right][node.conjunction === 'and' ? 'every' : 'some'](isAllowed);
  }
  function objectTo(licence: string | undefined): string | undefined {
    if (!licence) return 'it names no licence';
    const tree = parseLicence(licence);
    if (tree ? isAllowed(tree) : allowsUnlicensed && isUnlicensed(licence)) return undefined;
    const isKnown = tree !== undefined || isUnlicensed(licence);
    return `the licence ${quote(licence)} is not ${isKnown ? 'under "licenses"' : 'an SPDX expression'}`;
  }

  return {
    needsArchive: true,
    check: ({ archives }) =>
      archives.flatMap(({ url, extension }, index): Violation[] => {
        const path = ['archives', index, 'extension', 'license'];
        const message = extension
          ? objectTo(extension.license)
          : `the licence of ${quoteAddress(url)} is not known`;
        const reason = extension ? undefined : 'Run "pegboard refresh", which reads the archive';
        return message ? [{ path, message, reason, ruleAt }] : [];
      }),
  };
}

function readLicence(text: string, place: Place): string[] {
  if (isUnlicensed(text)) return [];
  const tree = parseLicence(text);
  if (tree && 'license' in tree) return [textOf(tree)];
  place.error({
    code: 'invalid-policy',
    message: `${quote(text)} is not the SPDX id of one licence.`,
    fix: tree
      ? 'List each of its licences by itself.'
      : `${didYouMean(text, LICENCE_IDS)}Write an id such as MIT or Apache-2.0. For a licence that has none, list the plug-in under "except".`,
  });
  return [];
}

function textOf({ license, plus, exception }: parse.LicenseInfo): string {
  return `${license}${plus ? '+' : ''}${exception ? ` WITH ${exception}` : ''}`;
}

function isUnlicensed(text: string): boolean {
  return text.trim().toUpperCase() === UNLICENSED;
}
