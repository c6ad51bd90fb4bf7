import { PICTURE } from '../model/archives.ts';
import { decodeText } from '../util/decode.ts';
import { maskSecrets } from '../util/secrets.ts';
import { LIMITS } from '../model/limits.ts';
import { isImage } from '../model/media-types.ts';
import { formatLimit } from '../model/quantities.ts';
import { encodePath } from '../model/urls.ts';
import { galleryPropertiesOf } from './gallery-properties.ts';
import { withPackage } from './package.ts';
import { imageTypeOf } from './sniff.ts';
import type { Member, Zip } from './zip.ts';

export interface Extracted {
  /** `manifest`, a part such as `readme`, or `picture:` and its path in lower case. */
  readonly role: string;
  /** The file extension that suits the bytes. */
  readonly type: string;
  readonly bytes: Uint8Array | string;
  /** For a document, whether it is Markdown rather than plain text. */
  readonly isMarkdown?: boolean;
  /** For the manifest. */
  readonly properties?: Record<string, string>;
}

const NAMES_IMAGE = /\.(png|jpe?g|gif|webp|ico|svg)/;

/** Hands over, one at a time, the members that a registry publishes beside the archive. */
export function extractContents(path: string, keep: (file: Extracted) => void): Promise<void> {
  return withPackage(path, async ({ manifest, parts, root }, zip) => {
    async function keepImage(role: string, member: Member): Promise<void> {
      const bytes = await zip.read(member);
      const type = imageTypeOf(bytes);
      if (type) keep({ role, type, bytes });
    }

    const properties = await galleryPropertiesOf(manifest);
    keep({ role: 'manifest', type: 'json', bytes: `${JSON.stringify(manifest)}\n`, properties });
    if (parts.icon) await keepImage('icon', parts.icon);
    let markdown = '';
    for (const role of ['readme', 'changelog', 'license'] as const) {
      const member = parts[role];
      if (!member) continue;
      const text = maskSecrets(await readDocument(zip, member));
      const isMarkdown = /\.(md|markdown)$/i.test(member.name);
      if (isMarkdown) markdown += text.toLowerCase();
      keep({ role, type: 'txt', bytes: text, isMarkdown });
    }

    let room: number = LIMITS.pictureBytes;
    // An icon theme has thousands of images, so each is sought only in the lines that name one.
    const lines = markdown
      .split('\n')
      .filter((line) => NAMES_IMAGE.test(line))
      .join('\n');
    for (const member of zip.members) {
      if (!isImage(member.name) || !member.name.startsWith(root)) continue;
      const name = member.name.slice(root.length).toLowerCase();
      const isShown = lines.includes(name) || lines.includes(encodePath(name).toLowerCase());
      if (!isShown || member.size > Math.min(room, LIMITS.imageBytes)) continue;
      room -= member.size;
      await keepImage(PICTURE + name, member);
    }
  });
}

export async function readDocument(zip: Zip, member: Member): Promise<string> {
  const bytes = await zip.read(member, LIMITS.documentBytes);
  if (member.size <= LIMITS.documentBytes) return decodeText(bytes).text;
  // At a line end, because half a character would make the whole text look like a code page.
  const lineEnd = bytes.lastIndexOf('\n');
  const { text } = decodeText(lineEnd > 0 ? bytes.subarray(0, lineEnd) : bytes);
  return `${text}\n\n[The rest is left out, because the text is over the limit of ${formatLimit(LIMITS.documentBytes)}. It is in the archive.]\n`;
}
