import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import dockerfile from 'dockerfile-utils';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { COMMAND, run } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { folderWith, PROJECT, readJson, readText } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const RESOURCES = parseAllDocuments(readText(PROJECT, 'deploy/kubernetes.yaml')).map((it) =>
  it.toJS(),
);

test('the Dockerfile passes its linter, and ends as a numbered user', () => {
  const text = readText(PROJECT, 'Dockerfile');
  expect(dockerfile.validate(text)).toEqual([]);
  expect(dockerfile.validate(text.replace('EXPOSE', 'EXPOSES'))).not.toEqual([]);
  expect(text.match(/^USER .*/gm)).toEqual(['USER 1000']);
});

test.each(RESOURCES)("the $kind passes Kubernetes' schema", async (resource) => {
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
    RESOURCES.at(-1).spec.jobTemplate.spec.template.spec.containers[0].command;
  const local = script.replace(/(?<= )\/(data|registry)\b/g, (_, name) =>
    name === 'data' ? data : image,
  );
  const runJob = async () =>
    (await run(shell, [flags, local], { env: { PATH: `${bin}:${process.env.PATH}` } })).code;
  const published = () =>
    readJson(data, 'out/catalog/v1/plugins/acme/tool.json').versions.map((it) => it.version);

  write({ 'plugins/acme/tool/source.yaml': 'openvsx: acme.tool\nkeep: 1' });
  openvsx.publish('acme.tool@1.0.0');
  expect([await runJob(), published()]).toEqual([0, ['1.0.0']]);

  write(following('acme.gone'));
  openvsx.publish('acme.tool@2.0.0');
  expect([await runJob(), published()]).toEqual([1, ['2.0.0', '1.0.0']]);
});
