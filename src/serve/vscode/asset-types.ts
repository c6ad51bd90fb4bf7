import type { FileRole, GalleryBuild } from '../../formats/gallery.ts';

export const PREFIX = 'Microsoft.VisualStudio.';

export type Asset = { readonly role: FileRole | 'archive' } | { readonly member: string };

const PARTS: Readonly<Record<string, FileRole>> = {
  'Services.Content.Details': 'readme',
  'Services.Content.Changelog': 'changelog',
  'Services.Content.License': 'license',
  'Services.Icons.Default': 'icon',
};

/** What a build has, by asset type. A signature is never listed: that would mark it as signed. */
export function assetsOf({ files, path, translations = {} }: GalleryBuild): Map<string, Asset> {
  const assets = new Map<string, Asset>();
  const add = (type: string, asset: Asset) => assets.set(PREFIX + type, asset);
  add('Code.Manifest', { role: 'manifest' });
  add('Services.VSIXPackage', { role: 'archive' });
  for (const [type, role] of Object.entries(PARTS)) if (files[role]) add(type, { role });
  if (path) add('Services.VsixManifest', { member: 'extension.vsixmanifest' });
  for (const [language, member] of Object.entries(translations))
    add(`Code.Translation.${language}`, { member });
  return assets;
}
