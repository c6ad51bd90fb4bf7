import type { Catalog } from '../model/catalog.ts';
import { paths } from '../model/paths.ts';
import { compareText } from '../util/text.ts';
import { outputFile, type Batch } from './output.ts';
import { toLines } from '../formats/serialize.ts';

/** Each line is the two arguments of one `skopeo copy`. */
export function emitImageCopies({ imageCopies, settings }: Catalog): Batch[] {
  if (!settings.clients.includes('che')) return [];
  const lines = imageCopies.map(({ source, target }) => `docker://${source} docker://${target}`);
  return [outputFile(paths.imageCopies, 'index', lines.sort(compareText), toLines)];
}
