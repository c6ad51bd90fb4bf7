import { posix } from 'node:path';
import { REGISTRY_RELATIVE, underChe, type Archive, type LocalFile } from '../model/archives.ts';
import { BY_ID, type ReleaseName } from '../model/ids.ts';
import { archiveKey, keyOfNamed } from '../model/lock.ts';
import { extensionOf, isImage } from '../model/media-types.ts';
import { normalizeWritten, paths } from '../model/paths.ts';
import type { Icon } from '../model/release.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { quote } from '../util/text.ts';
import { isWebUrl } from '../model/urls.ts';
import type { Listing, RegistryFolder } from './folder.ts';
import { LIMITS } from '../model/limits.ts';
import { holdsLfsPointer, lfsPointer } from './lfs.ts';
import { toArchive } from './locks.ts';
import type { Place } from './yaml/place.ts';

const HAS_SCHEME = /^[a-z][-+.a-z0-9]*:/i;

/** Finds the icon and archives that an entry names, in the registry folder or in the lock. */
export class NamedFiles {
  readonly #folder: RegistryFolder;
  readonly #beside: Listing;
  readonly #release: ReleaseName;
  readonly #lock: Lock | undefined;

  constructor(folder: RegistryFolder, beside: Listing, release: ReleaseName, lock?: Lock) {
    this.#folder = folder;
    this.#beside = beside;
    this.#release = release;
    this.#lock = lock;
  }

  icon(written: string | undefined, place: Place): Icon {
    const icon = this.#findIcon(written, place);
    if (!icon.file || !holdsLfsPointer(icon.file.source)) return icon;
    place.error(lfsPointer(`The icon ${quote(posix.basename(icon.file.path))}`));
    return {};
  }

  #findIcon(written: string | undefined, place: Place): Icon {
    if (!written || isWebUrl(written)) {
      const name = this.#beside.files.find((file) => /^icon\.\w+$/i.test(file) && isImage(file));
      const file = name === undefined ? undefined : this.#findBeside(name, LIMITS.imageBytes);
      const locked = this.#lock?.icons.find(({ url }) => url === written);
      return { url: written ?? (file && `/${underChe(file)}`), file, locked };
    }
    if (HAS_SCHEME.test(written) || written.startsWith('//') || !isImage(written)) {
      place.warning({
        code: 'invalid-url',
        message: `${quote(written)} is neither a web address nor an image file, so it is left out.`,
        fix: 'Write an address that starts with https://, or the name of a PNG or SVG beside this file.',
      });
      return {};
    }
    const file =
      (written.startsWith('/') ? undefined : this.#findBeside(written, LIMITS.imageBytes)) ??
      this.#findShared(written.replace(/^\/?(v3\/)?/, ''), LIMITS.imageBytes);
    if (file) return { url: `/${underChe(file)}`, file };
    place.warning({
      code: 'missing-file',
      message: `There is no icon ${quote(written)} of up to ${LIMITS.imageBytes / 2 ** 20} MiB beside this file or under v3/.`,
      fix: 'Add the file, or correct the path. It may not contain "..".',
    });
    return written.startsWith('/') ? { url: written } : {};
  }

  archive(written: string, place: Place): Archive {
    const key = archiveKey(written, this.#release.version);
    const locked = this.#lock?.archives.find((archive) => keyOfNamed(archive) === key);
    if (locked) return toArchive(locked);
    if (isWebUrl(written)) return { url: written };
    if (written.startsWith(REGISTRY_RELATIVE) && !written.includes('..')) {
      return this.#hostedArchive(written, place);
    }
    if (written.startsWith(BY_ID)) {
      place.warning({
        code: 'marketplace-reference',
        message: `Che has not resolved ids such as ${quote(written)} since 2019.`,
        fix: 'Run "pegboard refresh" to look it up on Open VSX, or write the address of the .vsix file.',
      });
      return { url: written };
    }
    const namesFile =
      !HAS_SCHEME.test(written) && isArchiveName(written) && !written.includes('..');
    const file = namesFile ? this.#findBeside(written) : undefined;
    if (file) return { url: REGISTRY_RELATIVE + underChe(file), file };
    place.error({
      code: namesFile ? 'missing-file' : 'invalid-url',
      message: namesFile
        ? `There is no archive ${quote(written)} beside this file.`
        : `Che cannot download ${quote(written)}.`,
      fix: 'Write an address that starts with https://, or the name of a .vsix or .theia file beside this one, without "..".',
    });
    return { url: written };
  }

  #hostedArchive(url: string, place: Place): Archive {
    const path = url.slice(REGISTRY_RELATIVE.length);
    // Downloads from the Marketplace have no suffix. Any other kind of file stays private.
    const publishable =
      isArchiveName(path) || (path.startsWith('resources/') && extensionOf(path) === '');
    const file = publishable ? this.#findShared(path) : undefined;
    if (!file) {
      place.warning({
        code: 'missing-file',
        message: `There is no archive ${quote(path)} under v3/, so the output will not have it.`,
        fix: 'Add the file, or copy it into the output before you deploy.',
      });
    }
    return { url, file };
  }

  #findBeside(name: string, maxBytes?: number): LocalFile | undefined {
    return this.#find([this.#beside.path], name, paths.cheRelease(this.#release), maxBytes);
  }

  /** A path under the registry URL, which is `v3/`, or the top folder where there is none. */
  #findShared(path: string, maxBytes?: number): LocalFile | undefined {
    return this.#find([paths.che, ''], path, paths.che, maxBytes);
  }

  #find(bases: string[], written: string, target: string, maxBytes = Infinity) {
    const path = normalizeWritten(written);
    const found = bases.map((base) => this.#folder.find(`${base}/${path}`)).find(Boolean);
    const fits = found !== undefined && found.size <= maxBytes;
    return fits ? { source: found.source, path: posix.join(target, path) } : undefined;
  }
}

function isArchiveName(path: string): boolean {
  return ['vsix', 'theia'].includes(extensionOf(path));
}
