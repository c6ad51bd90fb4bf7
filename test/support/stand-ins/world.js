import { DOCUMENTED, PNG, vsix } from '../archives.js';
import { curated, following, source } from '../curated.js';
import { entry } from '../entries.js';
import { startGitHub } from './github.js';
import { startOci } from './oci.js';
import { startOpenVsx } from './openvsx.js';
import { startFileServer } from './server.js';

const IDS = Array.from({ length: 8 }, (_, index) => `acme.p${index}`);

/** One stand-in of each kind, and registries that use them all and share dependencies. */
export async function startWorld({ checksums } = {}) {
  const openvsx = await startOpenVsx({ checksums });
  const github = await startGitHub({ digests: checksums });
  const oci = await startOci();
  const files = await startFileServer({
    'plain.vsix': vsix('acme.plain@1.0.0'),
    'written.vsix': vsix('acme.written@1.0.0'),
    logo: PNG,
  });

  for (const id of IDS) {
    openvsx.publish(`${id}@1.0.0`, DOCUMENTED);
    openvsx.publish(`${id}@1.1.0`, { ...DOCUMENTED, extensionDependencies: ['acme.base'] });
  }
  openvsx.publish('acme.base@1.0.0', { extensionPack: ['acme.deep'] });
  openvsx.publish('acme.deep@1.0.0');
  github.release('v1.0.0', { 'tool.vsix': vsix('acme.hosted@1.0.0') });
  oci.push('1.0');

  const spec = {
    extensions: [`${files.url}/written.vsix`],
    containers: [{ image: oci.image('1.0') }],
  };
  const entries = {
    ...following(...IDS),
    ...source('acme/hosted', { github: 'acme/tool' }),
    ...source('acme/plain', { url: `${files.url}/plain.vsix` }),
    ...entry('acme/written/1.0.0', { icon: `${files.url}/logo`, spec }),
  };
  const stores = [openvsx.storage, github.storage, files];
  return {
    openvsx,
    oci,
    registry: (settings) => curated(entries, { openvsx, github, ...settings }),
    downloads: () => stores.flatMap((it) => it.downloads()),
    requestCount: () =>
      [openvsx, github, github.site, oci, ...stores].flatMap((it) => it.requests).length,
    update() {
      openvsx.publish('acme.p1@2.0.0', { extensionDependencies: ['acme.fresh'] });
      openvsx.publish('acme.fresh@1.0.0');
      openvsx.publish('acme.base@2.0.0');
      oci.push('1.0', 'moved');
    },
  };
}
