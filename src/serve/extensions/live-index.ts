import { GALLERY_FORMAT, type GalleryIndex } from '../../formats/gallery.ts';
import { paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { stampOf } from '../../util/hash.ts';
import type { OutputFileStats, OutputFolder } from '../output-folder.ts';
import { Extensions } from './extensions.ts';

const NONE = new Extensions([]);

/** The extensions of whichever build is in the output now. */
export class LiveIndex {
  readonly #out: OutputFolder;
  readonly #onError: (error: unknown) => void;
  #stamp: string | undefined;
  #current = Promise.resolve(NONE);

  constructor(out: OutputFolder, onError: (error: unknown) => void) {
    this.#out = out;
    this.#onError = onError;
  }

  /** A look at the file for each request, because network volumes report no changes. */
  current(): Promise<Extensions> {
    const file = this.#out.find(paths.galleryIndex);
    // An output that is only for Che has no gallery. One that is being copied has neither index yet.
    if (!file && this.#isOnlyForChe()) return Promise.resolve(NONE);
    if (!file || stampOf(file.stats) === this.#stamp) return this.#current;
    const last = this.#current;
    this.#stamp = stampOf(file.stats);
    this.#current = this.#read(file).catch((error: unknown) => {
      // Half copied, perhaps: the last good one serves until the file changes again.
      if (!(error instanceof UsageError)) this.#stamp = undefined;
      this.#onError(error);
      return last;
    });
    return this.#current;
  }

  #isOnlyForChe(): boolean {
    const has = (path: string) => this.#out.find(path) !== undefined;
    return has(paths.cheIndex) && !has(paths.control);
  }

  async #read(file: OutputFileStats): Promise<Extensions> {
    const bytes = await this.#out.withHandle(file, (handle) => handle.readFile());
    try {
      const index = JSON.parse(String(bytes)) as GalleryIndex;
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
