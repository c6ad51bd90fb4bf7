import sax from 'sax';
import { asDamage, invalidArchive } from './faults.ts';

/** What only `extension.vsixmanifest` can tell. */
export interface VsixManifest {
  readonly platform?: string;
  /** By the end of their id, such as `Code.PreRelease`. */
  readonly properties: ReadonlyMap<string, string>;
  /** Paths by the end of their type, such as `Services.Content.Details`. */
  readonly assets: ReadonlyMap<string, string>;
}

export function parseVsixManifest(xml: string): VsixManifest {
  const properties = new Map<string, string>();
  const assets = new Map<string, string>();
  let platform: string | undefined;
  const short = (id = '') => id.replace(/^Microsoft\.VisualStudio\./, '');

  // Not strict: packers have left "&" unescaped, and editors never read this file. Names come in capitals.
  const parser = sax.parser(false);
  parser.onopentag = ({ name, attributes }) => {
    const values = attributes as Partial<Record<string, string>>;
    const element = name.replace(/.*:/, '');
    if (element === 'IDENTITY') platform = values.TARGETPLATFORM;
    if (element === 'PROPERTY') properties.set(short(values.ID), values.VALUE ?? '');
    if (element === 'ASSET') assets.set(short(values.TYPE), values.PATH ?? '');
  };
  try {
    parser.write(xml).close();
  } catch (error) {
    throw asDamage(error, () => invalidArchive('Its "extension.vsixmanifest" is not XML.'));
  }
  return { platform, properties, assets };
}
