import { createHash } from 'node:crypto';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { Header } from 'tar';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** One teal pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mPkyqn4DwADVQHvLl1f3wAAAABJRU5ErkJggg==',
  'base64',
);

/** Little-endian fields, each given as `[bytes, value]`. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const field = Buffer.alloc(size);
      field.writeUIntLE(value, 0, size);
      return field;
    }),
  );
}

/**
 * A zip of `{ name: content }`. Written by hand, because libraries refuse the names that tests need.
 * A content of `{ linkTo }` is a symbolic link.
 */
export function zip(files, { level = 6, year = 1980 } = {}) {
  const [local, central] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content.linkTo ?? content)];
    const packed = deflateRawSync(bytes, { level });
    const firstOfYear = ((year - 1980) << 9) | 0x21;
    const common = fields(
      [2, 20],
      [2, 0x800],
      [2, 8],
      [2, 0],
      [2, firstOfYear],
      [4, crc32(bytes)],
      [4, packed.length],
      [4, bytes.length],
      [2, name.length],
      [2, 0],
    );
    const mode = content.linkTo ? 0o120777 : 0o100644;
    local.push(fields([4, 0x04034b50]), common, name, packed);
    central.push(
      fields([4, 0x02014b50], [2, 0x314]),
      common,
      fields([6, 0], [4, mode * 0x10000], [4, offset]),
      name,
    );
    offset += 4 + common.length + name.length + packed.length;
  }
  const directory = Buffer.concat(central);
  const count = [2, Object.keys(files).length];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    count,
    count,
    [4, directory.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...local, directory, end]);
}

/** The members of a VSIX for `publisher.name@version`. Further options go into its package.json. */
export function vsixFiles(
  release,
  { platform, preRelease, engine = '^1.60.0', files = {}, ...manifest } = {},
) {
  const [, publisher, name, version] = /^([^.]+)\.(.+)@(.+)$/.exec(release);
  return {
    '[Content_Types].xml': '<Types/>',
    'extension.vsixmanifest': `<PackageManifest><Metadata>
      <Identity Id="${name}" Publisher="${publisher}" Version="${version}" ${platform ? `TargetPlatform="${platform}"` : ''}/>
      <Properties><Property Id="Microsoft.VisualStudio.Code.PreRelease" Value="${preRelease ? 'true' : ''}"/></Properties>
      </Metadata></PackageManifest>`,
    'extension/package.json': JSON.stringify({
      publisher,
      name,
      version,
      engines: { vscode: engine },
      ...manifest,
    }),
    ...Object.fromEntries(
      Object.entries(files).map(([path, content]) => [`extension/${path}`, content]),
    ),
  };
}

export const vsix = (release, { level, ...options } = {}) =>
  zip(vsixFiles(release, options), { level });

/** Options for `vsix` that give it an icon and all three documents. */
export const DOCUMENTED = {
  icon: 'icon.png',
  license: 'MIT',
  files: {
    'icon.png': PNG,
    'README.md': '# Tool\n\nIt tidies files.',
    'CHANGELOG.md': '## Next\n\nFaster.',
    'LICENSE.txt': 'Use it <freely>.',
  },
};

export function tarball(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content);
    const header = new Header({
      path,
      size: bytes.length,
      type: 'File',
      mode: 0o644,
      mtime: new Date(0),
    });
    header.encode();
    return [header.block, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}
