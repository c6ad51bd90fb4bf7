// Reads what people type or paste into a search: commands, addresses, file names and filler words.
import { EXTENSION_ID } from './ids.ts';
import { PLATFORMS, UNIVERSAL } from './platforms.ts';

export interface Query {
  /** The words to search for. */
  readonly text: string;
  /** Set if the text has the form of an id: `publisher.name`, in lower case. */
  readonly id?: string;
  /** The version that came with the id, in lower case. */
  readonly version?: string;
}

const COMMAND =
  /(?:^ext install|--(?:un)?install-extension|^pegboard (?:install|add)|^@id:|^[-\w]+:extension\/)[\s=]*["']?([^\s"']+)/i;

/** The pages and downloads of Microsoft's Marketplace, of Open VSX and of this site. */
const ADDRESSES = [
  /[?&]itemName=(?<publisher>[-\w]+)\.(?<name>[-.\w]+)/i,
  /\/publishers?\/(?<publisher>[-\w]+)\/(?:vsextensions|extension)\/(?<name>[-.\w]+)(?:\/(?<version>\d[-.\w]*))?/,
  /.*\/(?:extension|plugin)\/(?<publisher>[-\w]+)\/(?<name>[-.\w]+)(?:\/(?:[a-z][-\w]*\/)?(?<version>\d[-.\w]*))?/,
  /\/api\/(?<publisher>[-\w]+)\/(?<name>[-.\w]+)(?:\/(?:[a-z][-\w]*\/)?(?<version>\d[-.\w]*))?/,
  /\/items\/(?<publisher>[-\w]+)\.(?<name>[-.\w]+)/,
];

const PLATFORM = `(?:[-@](?:${[...PLATFORMS, UNIVERSAL].join('|')}))?`;
/** An archive, or the folder that an editor unpacks one into: `acme.tool-1.0.0-linux-x64.vsix`. */
const ARCHIVE = new RegExp(
  `(?:^|[/\\\\])([-.\\w]+?)${PLATFORM}(?:-v?(\\d+\\.\\d+\\.\\d[-+.\\w]*?)${PLATFORM}(?: ?\\(\\d+\\))?(?:\\.vsix|\\.theia)?|\\.vsix|\\.theia)[/\\\\]?$`,
  'i',
);
const REFERENCE = /^([-\w]+[./][-.\w]+)(?:@(\S+)|[/ ]v?(\d[-+.\w]*|latest|next))?$/;

const FILLER =
  /(?<=^|\s)(?:(?:vs ?code|visual studio code)|extensions?|plug-?ins?|add-?ons?|support|install|please|best|(?:i )?(?:need|want)|how (?:do i|can i|to)|for|the|an?|with|and)(?=\s|$)/gi;
const MAX_LENGTH = 500;

export function parseQuery(typed: string): Query {
  const bare = typed.slice(0, MAX_LENGTH).replace(/^[\s"'`<]+|[\s"'`>,;]+$/g, '');
  const text = COMMAND.exec(bare)?.[1] ?? bare;
  const linked = /^https?:\/\//i.test(text) ? parseAddress(text) : undefined;
  if (linked) return linked;
  const [, id, ...versions] = ARCHIVE.exec(text) ?? REFERENCE.exec(text) ?? [];
  if (id !== undefined) return toQuery(id, versions.find(Boolean));
  return { text: text.replace(FILLER, ' ').replace(/\s+/g, ' ').trim() || text };
}

/** The extension that an address names, if it has the form of a page or a download. */
export function parseAddress(address: string): Query | undefined {
  const found = ADDRESSES.map((pattern) => pattern.exec(address)?.groups).find(Boolean);
  return found && toQuery(`${found.publisher ?? ''}.${found.name ?? ''}`, found.version);
}

function toQuery(text: string, version: string | undefined): Query {
  const id = text.replace('/', '.').toLowerCase();
  if (!EXTENSION_ID.test(id)) return { text };
  return { text, id, version: version?.toLowerCase().replaceAll('+', '_') };
}
