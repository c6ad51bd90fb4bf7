import { parseManifest, type Manifest } from '../formats/output-manifest.ts';
import { paths } from '../model/paths.ts';
import { stampOf } from '../util/hash.ts';
import type { Listeners } from './listeners.ts';
import type { OutputFolder } from './output-folder.ts';

type ManifestHead = Pick<Manifest, 'revision'>;

const HEAD_BYTES = 16 * 1024;
/** It polls, because network volumes report no changes. */
const LOOK_EVERY_MS = 1000;

/** What the manifest says of whichever build is in the output now. */
export class LiveManifest {
  readonly #out: OutputFolder;
  readonly #listeners: Listeners;
  #stamp: string | undefined;
  #head: Promise<ManifestHead>;
  #timer: NodeJS.Timeout | undefined;

  constructor(out: OutputFolder, first: ManifestHead, listeners: Listeners) {
    this.#out = out;
    this.#head = Promise.resolve(first);
    this.#listeners = listeners;
  }

  /** Nothing while there is no output. A damaged manifest may be half copied, so the last good one counts. */
  async current(): Promise<ManifestHead | undefined> {
    const file = this.#out.find(paths.manifest);
    if (file && stampOf(file.stats) !== this.#stamp) {
      this.#stamp = stampOf(file.stats);
      this.#head = this.#head.then((last) => this.#readAfter(last));
    }
    return file && this.#head;
  }

  /** Makes `onRevision` hear of a change even if no one asks. */
  watch(): void {
    // `/healthz` and each request already report a folder that cannot be read.
    const look = () => void this.current().catch(() => undefined);
    this.#timer = setInterval(look, LOOK_EVERY_MS).unref();
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #readAfter(last: ManifestHead): Promise<ManifestHead> {
    let head = last;
    try {
      head = parseManifest((await readManifestHead(this.#out)) ?? '') ?? last;
      if (head.revision !== last.revision) this.#listeners.onRevision?.(head.revision);
    } catch (error) {
      this.#listeners.onError?.(error);
    }
    return head;
  }
}

/** The manifest without its list of files, which may take more memory than all that is served. */
export async function readManifestHead(out: OutputFolder): Promise<string | undefined> {
  const file = out.find(paths.manifest);
  return (
    file &&
    out.withHandle(file, async (handle) => {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES));
      // No revision can match, because JSON escapes its quotes.
      return buffer.toString('utf8', 0, bytesRead).replace(/"files": ?\[.*/s, '"files": []}');
    })
  );
}
