import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import dockerfile from 'dockerfile-utils';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { buildWithCommand, COMMAND, run, startPegboard } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { folderWith, PROJECT, readJson, readText } from '../support/files.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const [REVIEWED, UNREVIEWED] = ['kubernetes', 'kubernetes-unreviewed'].map((name) =>
  parseAllDocuments(readText(PROJECT, `deploy/${name}.yaml`)).map((it) => it.toJS()),
);

test('the Dockerfile passes its linter, and ends as a numbered user', () => {
  const text = readText(PROJECT, 'Dockerfile');
  expect(dockerfile.validate(text)).toEqual([]);
  expect(dockerfile.validate(text.replace('EXPOSE', 'EXPOSES'))).not.toEqual([]);
  expect(dockerfile.validate(readText(PROJECT, 'deploy/Dockerfile'))).toEqual([]);
  expect(text.match(/^USER .*/gm)).toEqual(['USER 1000']);
});

test.each([...REVIEWED, ...UNREVIEWED])("the $kind passes Kubernetes' schema", async (resource) => {
  const { [resource.kind]: Model } = await import(
    ['kubernetes-models', resource.apiVersion, resource.kind].join('/')
  );
  expect(() => new Model(resource).validate()).not.toThrow();
  expect(() => new Model({ ...resource, spec: [] }).validate()).toThrow();
});

test("the CronJob's script keeps its lock between runs, and publishes though a source fails", async () => {
  const openvsx = await startOpenVsx();
  const { path: image, write } = curated({}, { openvsx });
  const [data, bin] = [folderWith(), folderWith()];
  symlinkSync(COMMAND, join(bin, 'pegboard'));
  const [shell, flags, script] =
    UNREVIEWED.at(-1).spec.jobTemplate.spec.template.spec.containers[0].command;
  const local = script.replace(/(?<= )\/(data|registry)\b/g, (_, name) =>
    name === 'data' ? data : image,
  );
  const env = { PATH: `${bin}:${process.env.PATH}`, PEGBOARD_CACHE: join(data, 'cache') };
  const runJob = async () => (await run(shell, [flags, local], { env })).code;
  const published = () =>
    readJson(data, 'out/catalog/v1/plugins/acme/tool.json').versions.map((it) => it.version);

  write({ 'plugins/acme/tool/source.yaml': 'openvsx: acme.tool\nkeep: 1' });
  openvsx.publish('acme.tool@1.0.0');
  expect([await runJob(), published()]).toEqual([0, ['1.0.0']]);

  write(following('acme.gone'));
  openvsx.publish('acme.tool@2.0.0');
  expect([await runJob(), published()]).toEqual([1, ['2.0.0', '1.0.0']]);
});

test('by default only a built output is served, under any user id, with metrics on the port that is named', async () => {
  expect(REVIEWED.map(({ kind }) => kind)).toEqual(['Deployment', 'Service']);
  expect(JSON.stringify(REVIEWED)).not.toMatch(/runAsUser|runAsGroup|fsGroup/);
  const [{ command, args, ports }] = REVIEWED[0].spec.template.spec.containers;
  const { containerPort } = ports.find(({ name }) => name === 'metrics');
  const out = await buildWithCommand(folderWith(dropped('acme.tool@1.0.0')));
  const local = { '/out': out, '0.0.0.0': '127.0.0.1', [containerPort]: '0' };
  const given = [...command.slice(1), ...args].map((it) => local[it] ?? it);
  await startPegboard([...given, '--port', '0']).printed(
    /Metrics are at http:\S+(?<!:9464)\/metrics/,
  );
});
