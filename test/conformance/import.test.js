import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { vsix } from '../support/archives.js';
import { buildWithCommand, pegboard } from '../support/command.js';
import { curated } from '../support/curated.js';
import {
  folderWith,
  hashFiles,
  listFiles,
  readFiles,
  readJson,
  readYaml,
} from '../support/files.js';
import { validatorFor } from '../support/schemas.js';
import { data } from '../support/shared-data.js';
import { startOci } from '../support/stand-ins/oci.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

async function succeed({ path: cwd, env }, ...args) {
  const result = await pegboard(args, { cwd, env });
  expect(result.code, result.stderr).toBe(0);
  return result;
}

test('all 70 ids of openvsx-sync.json are imported, locked and published', async () => {
  const file = data('openvsx-sync/openvsx-sync.json');
  const ids = readJson(file).map(({ id }) => id);
  const openvsx = await startOpenVsx();
  for (const id of ids) openvsx.publish(`${id}@1.0.0`);
  const registry = curated({}, { openvsx });

  expect((await succeed(registry, 'import', file)).stdout).toContain('70 files written');
  expect(openvsx.requests).toEqual([]);
  await succeed(registry, 'refresh');
  const out = await buildWithCommand(registry.path, [], registry);
  expect(
    readJson(out, 'catalog/v1/index.json')
      .plugins.map(({ id }) => id)
      .sort(),
  ).toEqual(ids.map((id) => id.toLowerCase().replace('.', '/')).sort());
});

test("Che 7.60's editors and plug-ins import and build with no network, and lose nothing", async () => {
  const files = ['che-editors.yaml', 'che-plugins.yaml'].map((name) => data('che-7.60.0', name));
  const registry = curated({});
  expect((await succeed(registry, 'import', ...files)).stderr).toBe('');
  const out = await buildWithCommand(registry.path, ['--offline'], registry);
  const validate = validatorFor(readJson(data('devfile-2.1.0.schema.json')), {
    strict: false,
    unicodeRegExp: false,
  });
  const published = (id, name) => readYaml(out, 'v3/plugins', id, name);
  const [{ editors }, { plugins }] = files.map((file) => readYaml(file));
  expect([editors.length, plugins.length]).toEqual([11, 5]);

  for (const editor of editors) {
    const id = editor.metadata.name;
    expect(published(id, 'devfile.yaml')).toEqual({
      ...editor,
      metadata: { ...editor.metadata, name: id.split('/')[1] },
    });
    expect(validate(published(id, 'devfile.yaml')), id).toEqual([]);
    const { containers, initContainers = [], endpoints } = published(id, 'meta.yaml').spec;
    const written = editor.components.flatMap(({ container }) => container ?? []);
    const processes = (all) =>
      all.map(({ image, command, args }) => JSON.stringify([image, command, args])).sort();
    expect(processes([...containers, ...initContainers])).toEqual(processes(written));
    expect(endpoints.map((it) => it.name)).toEqual(
      written.flatMap((it) => it.endpoints ?? []).map((it) => it.name),
    );
  }
  for (const { id, containers, endpoints } of plugins) {
    const { spec } = published(id, 'meta.yaml');
    expect(spec.endpoints).toEqual(endpoints);
    expect(spec.containers).toEqual(
      containers.map(({ volumeMounts, lifecycle, ...rest }) => ({
        ...rest,
        volumes: volumeMounts?.map(({ name, path }) => ({ name, mountPath: path })),
        lifecycle: lifecycle && { preStop: { exec: { command: lifecycle.preStop.command } } },
      })),
    );
    expect(validate(published(id, 'devfile.yaml')), id).toEqual([]);
  }
});

test('its 72 Theia items import from a stand-in, twice alike, and then refresh and build', async () => {
  const { plugins } = readYaml(data('che-7.60.0/che-theia-plugins.yaml'));
  const [files, oci] = [await startFileServer(), await startOci()];
  oci.push('1.0');
  // The real archives are not here, so each gets an id: the one that others need it by, or a made-up one.
  const needed = plugins.flatMap((it) => it.metaYaml?.extraDependencies ?? []);
  const items = plugins.map((item, index) => {
    const path = new URL(item.extension).pathname.slice(1);
    const isIt = (id) =>
      path.includes(id.split('/')[1].replace('-markdown-syntax-highlighting', '-syntax'));
    const id =
      /^api\/([^/]+\/[^/]+)/.exec(path)?.[1] ?? needed.find(isIt) ?? `made-up/item${index}`;
    files.files.set(path, vsix(`${id.replace('/', '.')}@1.0.${index}`));
    const sidecar = item.sidecar?.image
      ? { ...item.sidecar, image: oci.image('1.0') }
      : item.sidecar;
    return { ...item, sidecar, extension: `${files.url}/${path}` };
  });
  const catalog = join(
    folderWith({ 'catalog.yaml': stringify({ plugins: items }) }),
    'catalog.yaml',
  );
  const folders = new Set(items.flatMap((it) => it.sidecar?.directory ?? []));
  const args = [
    'import',
    catalog,
    ...[...folders].flatMap((it) => ['--image', `${it}=${oci.image('1.0')}`]),
  ];
  const registry = curated({});

  const { stderr } = await succeed(registry, ...args);
  expect(stderr.match(/(?<=warning ")\w+/g).sort()).toEqual([
    'deprecate',
    'directory',
    'featured',
    'isClosedSource',
    'revision',
    'skipDependencies',
    'skipIndex',
  ]);
  const unnamed = items.filter((it) => !it.id && !it.extension.includes('/api/'));
  expect(files.requests.map((it) => files.url + it.path).sort()).toEqual(
    unnamed.map((it) => it.extension).sort(),
  );
  const before = hashFiles(registry.path);
  await succeed(registry, ...args);
  expect([hashFiles(registry.path), files.requests.length]).toEqual([before, unnamed.length]);

  await succeed(registry, 'refresh');
  const out = await buildWithCommand(registry.path, [], registry);
  const metas = listFiles(out)
    .filter((path) => path.endsWith('/latest/meta.yaml'))
    .map((path) => readYaml(out, path));
  const own = metas.filter((it) => !it.deprecate);
  expect([own.length, metas.length - own.length]).toEqual([
    72,
    items.flatMap((it) => it.aliases ?? []).length,
  ]);
  expect(own.filter((it) => it.spec.containers)).toHaveLength(48);
  expect(own.find((it) => it.name === 'java').spec.extensions).toHaveLength(3);
});

test("Che 7.26's folder is refused by a build, imports with all that its items name, and then builds", async () => {
  const original = data('che-7.26.0');
  expect((await pegboard(['check', original])).stderr).toContain(
    'pegboard import che-editors.yaml che-plugins.yaml che-theia-plugins.yaml',
  );
  const [files, oci] = [await startFileServer(), await startOci()];
  oci.push('1.0');
  // The real archives, images and icons are not here, so the catalogs are pointed at stand-ins.
  const urls = [
    ...new Set(readYaml(original, 'che-theia-plugins.yaml').plugins.flatMap((it) => it.extensions)),
  ];
  const pathOf = (url) => url.replace('https://', '').replace('open-vsx.org/', '');
  for (const [index, url] of urls.entries()) {
    const id = /\/api\/([^/]+\/[^/]+)/.exec(url)?.[1] ?? `made-up/item${index}`;
    files.files.set(pathOf(url), vsix(`${id.replace('/', '.')}@1.0.${index}`));
  }
  const moved = (name) =>
    JSON.parse(JSON.stringify(readYaml(original, name)), (key, value) => {
      if (key === 'icon') return undefined;
      if (key === 'extensions') return value.map((it) => `${files.url}/${pathOf(it)}`);
      return key === 'image' ? oci.image('1.0') : value;
    });
  const catalogs = Object.fromEntries(listFiles(original).map((name) => [name, moved(name)]));
  const fork = folderWith(
    Object.fromEntries(Object.entries(catalogs).map(([name, it]) => [name, stringify(it)])),
  );
  const items = catalogs['che-theia-plugins.yaml'].plugins;
  const images = [...new Set(items.flatMap((it) => it.sidecar?.directory ?? []))].flatMap((it) => [
    '--image',
    `${it}=${oci.image('1.0')}`,
  ]);
  const registry = curated({});
  await succeed(registry, 'import', fork, ...images);
  await succeed(registry, 'refresh');
  const out = await buildWithCommand(registry.path, [], registry);

  const metas = listFiles(out)
    .filter((path) => path.endsWith('/latest/meta.yaml'))
    .map((path) => readYaml(out, path));
  const shipped = metas
    .filter((it) => !it.deprecate && it.spec.extensions)
    .map((it) => it.spec.extensions.join());
  expect(shipped.sort()).toEqual(items.map((it) => it.extensions.join()).sort());
  const { editors } = catalogs['che-editors.yaml'];
  for (const { id, containers, initContainers, endpoints } of [
    ...editors,
    ...catalogs['che-plugins.yaml'].plugins,
  ]) {
    const { type, spec } = readYaml(out, 'v3/plugins', id, 'meta.yaml');
    expect(type).toBe(editors.some((it) => it.id === id) ? 'Che Editor' : 'Che Plugin');
    expect([spec.containers.length, spec.initContainers?.length, spec.endpoints]).toEqual([
      containers.length,
      initContainers?.length,
      endpoints,
    ]);
  }
});

test.each([
  ['che-7.18.2', 163],
  ['che-v1', 23],
])('%s moves into another registry, and gives the same entries there', async (name, count) => {
  const registry = curated({});
  await succeed(registry, 'import', data(name));
  const [moved, original] = await Promise.all(
    [registry.path, data(name)].map((it) => buildWithCommand(it, ['--offline'], registry)),
  );
  expect(listFiles(registry.path).filter((it) => it.endsWith('meta.yaml'))).toHaveLength(count);
  expect(hashFiles(join(moved, 'v3'))).toEqual(hashFiles(join(original, 'v3')));
});

test('a real che-plugin.yaml joins its entry of the first format, whether or not it has an id', async () => {
  const registry = curated(readFiles(data('che-v1')));
  const { stdout } = await succeed(
    registry,
    'import',
    ...listFiles(data('che-plugin-yaml')).map((it) => data('che-plugin-yaml', it)),
  );
  expect(stdout).toMatch(
    /che-machine-exec-plugin\/0.0.1\/che-plugin.yaml[^]*editor.theia\/1.0.0\/che-plugin.yaml/,
  );
});
