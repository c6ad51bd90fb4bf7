import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describeBytes, imageTypeOf } from '../../archive/sniff.ts';
import {
  anchorKey,
  isMarkdownName,
  isRelativeLink,
  isSiteLink,
  targetOf,
  type OwnPage,
} from '../../model/documents.ts';
import { LIMITS } from '../../model/limits.ts';
import { isImage } from '../../model/media-types.ts';
import { normalizeWritten, paths } from '../../model/paths.ts';
import type { Finding } from '../../model/problem.ts';
import { formatLimit } from '../../model/quantities.ts';
import { isWebUrl } from '../../model/urls.ts';
import { distinctBy } from '../../util/collections.ts';
import { hashBytes } from '../../util/hash.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote, quoteAddress, slug, textHash } from '../../util/text.ts';
import type { FoundFile, RegistryFolder } from '../folder.ts';
import { holdsLfsPointer, lfsPointer } from '../lfs.ts';
import type { Place } from '../yaml/place.ts';
import { outlineOf, type Outline, type Reference } from './outline.ts';

type ReadPage = Pick<OwnPage, 'file' | 'source' | 'path'> & Outline;
type Picture = OwnPage['pictures'][number];

/** Reads the Markdown files that `pages` lists, and checks their links and pictures. */
export function readOwnPages(
  folder: RegistryFolder,
  written: readonly string[],
  place: Place,
): OwnPage[] {
  const pages: ReadPage[] = [];
  const listed = written.map((it) => posix.normalize(normalizeWritten(it)));
  for (const [index, file] of listed.entries()) {
    const path = `pages/${slug(stemOf(file)) || textHash(stemOf(file)).toString(16)}/`;
    const earlier = pages.find((it) => it.path === path);
    const found = earlier ? duplicate(file, earlier) : findPage(folder, file);
    if ('code' in found) {
      place.at(index).error(found);
      continue;
    }
    const text = folder.readText(file);
    if (text) pages.push({ file, source: found.source, path, ...outlineOf(text) });
  }

  return pages.map((page) => {
    const { file, source, path, title = titleOf(file), references } = page;
    const pictures = references.flatMap((reference) => {
      const target = targetOf(reference.address, file).path;
      const isFile = isRelativeLink(reference.address) && (reference.isPicture || isImage(target));
      const found = isFile
        ? findPicture(folder, target)
        : checkLink(reference, page, pages, listed);
      if (!found || !('code' in found)) return found ?? [];
      // No error, which would keep a block from being published.
      folder.problems.warning(reference.at, found);
      return [];
    });
    return { file, source, path, title, pictures: distinctBy(pictures, (it) => it.name) };
  });
}

const stemOf = (file: string) => posix.parse(file).name;

/** For a page without a heading: `how-to-ask.md` becomes `How to ask`. */
function titleOf(file: string): string {
  return stemOf(file)
    .replace(/[-_]+/g, ' ')
    .replace(/^./, (first) => first.toUpperCase());
}

function duplicate(file: string, earlier: ReadPage): Finding {
  const [message, fix] =
    file === earlier.file
      ? [`${quote(file)} is listed twice.`, 'Remove one of the two.']
      : [
          `${quote(file)} and ${quote(earlier.file)} would both be published at ${earlier.path}.`,
          'Rename one of the two files.',
        ];
  return { code: 'duplicate-name', message, fix };
}

function findPage(folder: RegistryFolder, file: string): FoundFile | Finding {
  if (isMarkdownName(file) && isRelativeLink(file)) return findFile(folder, file, LIMITS.pageBytes);
  return {
    code: 'invalid-value',
    message: `${quote(file)} is not the path of a Markdown file.`,
    fix: 'Name each .md file by its path from pegboard.yaml, such as docs/how-to-ask.md.',
  };
}

function findPicture(folder: RegistryFolder, name: string): Picture | Finding {
  const found = findFile(folder, name, LIMITS.imageBytes);
  if ('code' in found) return found;
  const bytes = readFileSync(found.source);
  const type = imageTypeOf(bytes);
  if (type)
    return { name, source: found.source, path: paths.content(hashBytes(bytes).sha256, type) };
  return {
    code: 'wrong-format',
    message: `${quote(name)} is ${describeBytes(bytes.subarray(0, 4096), bytes.length)}, and no picture.`,
    fix: 'Save it as PNG, JPEG, GIF, WebP or SVG.',
  };
}

function findFile(folder: RegistryFolder, path: string, maxBytes: number): FoundFile | Finding {
  const found = path.startsWith('/') ? undefined : folder.find(path);
  if (!found) {
    const isOutside = /^(\.\.)?\//.test(path);
    return {
      code: 'missing-file',
      message: isOutside
        ? `${quote(path)} is outside the registry folder.`
        : `There is no file ${quote(path)} in the registry folder.`,
      fix: isOutside
        ? 'Move the file into the folder of pegboard.yaml or below it, and correct the path.'
        : 'Add the file, or correct the path and its letter case. Hidden files, and links out of the folder, are not read.',
    };
  }
  if (holdsLfsPointer(found.source)) return lfsPointer(quote(path));
  if (found.size <= maxBytes) return found;
  return {
    code: 'limit-exceeded',
    message: `${quote(path)} is over the limit of ${formatLimit(maxBytes)}.`,
    fix: isMarkdownName(path) ? 'Split it into several pages.' : 'Make the picture smaller.',
  };
}

/** Why a link or a remote picture will not work as its author meant, if it will not. */
function checkLink(
  { address, isPicture }: Reference,
  page: ReadPage,
  pages: readonly ReadPage[],
  listed: readonly string[],
): Finding | undefined {
  if (isPicture)
    return {
      code: 'invalid-url',
      message: `The site shows only pictures that are files in the registry folder, and not ${quoteAddress(address)}.`,
      fix: 'Save the picture there, and write its path from this file.',
    };
  if (isWebUrl(address) || /^mailto:/i.test(address) || isSiteLink(address)) return undefined;
  const broken = (cause: string, fix: string): Finding => ({
    code: 'broken-link',
    message: `The link to ${quoteAddress(address)} leads nowhere, because ${cause}.`,
    fix,
  });
  if (!isRelativeLink(address))
    return broken('only https://, http:// and mailto: are allowed', 'Write it as text or code.');
  const { path, fragment } = targetOf(address, page.file);
  const other = path === '' ? page : pages.find((it) => it.file === path);
  // A listed page that cannot be read has had its error.
  if (!other && listed.includes(path)) return undefined;
  if (!other)
    return broken(
      `${quote(path)} is not under "pages"`,
      `${didYouMean(path, listed)}${isMarkdownName(path) ? 'List it in pegboard.yaml, or link' : 'Only Markdown and pictures are published, so link'} to its web address. A page of the site is written as /connect/.`,
    );
  // A heading that is repeated has a number after it.
  const keys = [fragment, fragment.replace(/-\d+$/, '')].map(anchorKey);
  if (['', 'top'].includes(fragment) || keys.some((it) => other.anchors.has(it))) return undefined;
  return broken(
    `${other.file} has no such heading`,
    'Write a heading such as "Set up" as #set-up.',
  );
}
