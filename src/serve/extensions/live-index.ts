import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { GALLERY_FORMAT, type GalleryIndex } from '../../formats/gallery.ts';
import { paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { readOutputFile } from '../output-folder.ts';
import { Extensions } from './extensions.ts';

const NONE = new Extensions([]);

/** The extensions of whichever build is in the output now. */
export class LiveIndex {
  readonly #out: string;
  readonly #onError: (error: unknown) => void;
  #stamp: string | undefined;
  #current = Promise.resolve(NONE);

  constructor(out: string, onError: (error: unknown) => void) {
    this.#out = out;
    this.#onError = onError;
  }

  /** A look at the file for each request, because network volumes report no changes. */
  current(): Promise<Extensions> {
    const stats = statSync(join(this.#out, paths.galleryIndex), { throwIfNoEntry: false });
    // An output that is only for Che has no gallery. One that is being copied has neither index yet.
    if (!stats && this.#isOnlyForChe()) return Promise.resolve(NONE);
    const stamp = stats ? [stats.ino, stats.ctimeMs, stats.size].join() : this.#stamp;
    if (stamp === this.#stamp) return this.#current;
    const last = this.#current;
    this.#stamp = stamp;
    this.#current = this.#read().catch((error: unknown) => {
      // Half copied, perhaps: the last good one serves until the file changes again.
      if (!(error instanceof UsageError)) this.#stamp = undefined;
      this.#onError(error);
      return last;
    });
    return this.#current;
  }

  #isOnlyForChe(): boolean {
    const has = (path: string) => existsSync(join(this.#out, path));
    return has(paths.cheIndex) && !has(paths.control);
  }

  async #read(): Promise<Extensions> {
    const file = await readOutputFile(this.#out, paths.galleryIndex);
    try {
      const index = JSON.parse(String(file?.bytes)) as GalleryIndex;
      if (index.formatVersion === GALLERY_FORMAT)
        return new Extensions(index.extensions, index.heldBack);
    } catch {
      // Reported below.
    }
    throw new UsageError(
      `${paths.galleryIndex} is damaged or comes from a newer Pegboard, so it is not used. Build again.`,
    );
  }
}
