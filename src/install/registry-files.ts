// The files of a built registry, at its address or in a folder.
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { statsOf } from '../build/writer/written-file.ts';
import { download } from '../cache/download.ts';
import { Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import { isPlainPath, paths } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { encodePath, isWebUrl, requireBaseUrl } from '../model/urls.ts';
import { isGone, statusFault } from '../net/failures.ts';
import { Http } from '../net/http.ts';
import { hashFile, type Fingerprint } from '../util/hash.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote, quoteAddress } from '../util/text.ts';

const INDEX_BYTES = 2 ** 28;

export class RegistryFiles {
  readonly #base: string | undefined;
  readonly #folder: string;
  readonly #options: RunOptions;

  constructor(from: string, options: RunOptions) {
    const isAddress = /^https?:/i.test(from);
    if (!isAddress && !statSync(from, { throwIfNoEntry: false })?.isDirectory())
      throw new UsageError(
        `${quoteAddress(from)} is neither a folder nor an address. Give --from what "pegboard build" wrote, or its address with https://.`,
      );
    this.#base = isAddress ? requireBaseUrl(from) : undefined;
    this.#folder = from;
    this.#options = options;
  }

  /** The address of a file, or its path on this machine. */
  nameOf(path: string): string {
    return this.#base === undefined ? join(this.#folder, path) : this.#base + encodePath(path);
  }

  /** Nothing if it is absent. */
  async read(path: string): Promise<string | undefined> {
    const [name, base] = [this.nameOf(path), this.#base];
    if (base === undefined) return this.#has(path) ? readFileSync(name, 'utf8') : undefined;
    return this.#connect(name, async (http) => {
      const reply = await http.get(name, {}, INDEX_BYTES);
      if (isGone(reply)) return undefined;
      if (reply.status === 200) return reply.bytes.toString();
      throw statusFault(reply, { denied: http.logins.advice(new URL(base)) });
    });
  }

  /** Saves an archive, which has a path in the registry or else an address. Fails unless it has this hash. */
  async save(
    { path, url = '', sha256 }: { path?: string; url?: string; sha256: string },
    file: string,
  ): Promise<void> {
    const name = path === undefined ? url : this.nameOf(path);
    let got: Fingerprint | undefined;
    if (path !== undefined && this.#base === undefined) {
      if (!this.#has(path)) throw this.lacks(path);
      copyFileSync(name, file);
      got = await hashFile(file);
    } else {
      if (!isWebUrl(name)) throw this.lacks(paths.galleryIndex);
      const options = { limit: LIMITS.archiveBytes, gunzip: true };
      got = await this.#connect(name, (http) => download(http, name, file, options));
    }
    if (got?.sha256 === sha256) return;
    throw new Fault({
      code: 'changed-bytes',
      message: `${quoteAddress(name)} has the SHA-256 ${got?.sha256 ?? ''}, but the registry names ${quote(sha256)}.`,
      fix: 'Try again, in case the registry was being updated. If it stays so, tell whoever runs it.',
    });
  }

  lacks(path: string): Fault {
    return new Fault({
      code: 'source-failed',
      message: `${quoteAddress(this.nameOf(path))} is missing, or is not what a registry has there.`,
      fix: `Give --from ${this.#base === undefined ? 'the whole folder that "pegboard build" wrote' : "the address of the registry's home page"}. If that is right, upgrade Pegboard.`,
    });
  }

  #has(path: string): boolean {
    return isPlainPath(path) && statsOf(this.nameOf(path))?.isFile() === true;
  }

  /** Whoever names a registry means it, private or not, and so the sources that it has locked. */
  async #connect<Result>(address: string, use: (http: Http) => Promise<Result>): Promise<Result> {
    const allowPrivate = [this.#base ?? address, address].map((it) => new URL(it).hostname);
    const network = { ...DEFAULT_REFRESH_SETTINGS.network, allowPrivate, retries: 2 };
    const http = new Http({ ...DEFAULT_REFRESH_SETTINGS, network }, this.#options);
    try {
      return await use(http);
    } finally {
      await http.close();
    }
  }
}
