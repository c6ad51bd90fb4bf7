/** What `serve` and the generated server configuration send for each kind of file. */
export const MEDIA_TYPES: ReadonlyMap<string, string> = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['json', 'application/json; charset=utf-8'],
  // Browsers show text/yaml, where they would only offer to save application/yaml.
  ['yaml', 'text/yaml; charset=utf-8'],
  ['txt', 'text/plain; charset=utf-8'],
  ['xml', 'application/xml; charset=utf-8'],
  ['svg', 'image/svg+xml'],
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
  ['ico', 'image/x-icon'],
  ['vsix', 'application/zip'],
  ['theia', 'application/zip'],
]);

export const DEFAULT_MEDIA_TYPE = 'application/octet-stream';

/** Sent with every reply, errors and redirects included: IDEs call from another origin. */
export const COMMON_HEADERS: Readonly<Record<string, string>> = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Allow-Headers': 'Authorization, *',
  'X-Content-Type-Options': 'nosniff',
};

/** A file's extension: `a/B.PNG` gives `png`. Empty when there is none. */
export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

export function mediaTypeOf(path: string): string {
  return MEDIA_TYPES.get(extensionOf(path)) ?? DEFAULT_MEDIA_TYPE;
}

export function isImage(path: string): boolean {
  return mediaTypeOf(path).startsWith('image/');
}

/** The media type without its charset. */
export function bareTypeOf(path: string): string {
  return mediaTypeOf(path).replace(/;.*/, '');
}
