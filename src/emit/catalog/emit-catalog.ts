import type { Catalog, Plugin, Settings } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import type { CatalogIndexJson } from '../../model/schemas/api.ts';
import { schemaLink, toPluginJson, toPluginRow } from '../../formats/records.ts';
import { contributionsOf } from '../../cache/contributions.ts';
import { outputFile, type Batch, type OutputFile } from '../output.ts';
import { toJson } from '../../formats/serialize.ts';
import { jsonSchemaOf, schemaNamesFor } from '../../formats/json-schema.ts';
import { toOpenApi } from './openapi.ts';

export function catalogFilesOf(plugin: Plugin, { clients }: Settings): OutputFile[] {
  const record = toPluginJson(plugin, contributionsOf);
  if (!clients.includes('che')) for (const { links } of record.versions) delete links.meta;
  const content = toJson(record);
  return [{ path: paths.catalogPlugin(plugin), stage: 'record', content }];
}

/** What `catalog/v1/` has of the registry as a whole. */
export function emitCatalog({
  plugins,
  fileTypes,
  projectTypes,
  blocked,
  settings: { title, baseUrl, clients },
}: Catalog): Batch[] {
  const index: CatalogIndexJson = {
    $schema: schemaLink(paths.catalogIndex, 'index'),
    title,
    plugins: plugins.map(toPluginRow),
  };
  return [
    ...schemaNamesFor(clients).map((name) =>
      outputFile(paths.schema(name), 'leaf', name, (it) => toJson(jsonSchemaOf(it))),
    ),
    outputFile(paths.openApi, 'leaf', { title, baseUrl, clients }, (it) => toJson(toOpenApi(it))),
    outputFile(
      paths.fileTypes,
      'index',
      { $schema: schemaLink(paths.fileTypes, 'file-types'), languages: fileTypes },
      toJson,
    ),
    outputFile(
      paths.projectTypes,
      'index',
      { $schema: schemaLink(paths.projectTypes, 'project-types'), types: projectTypes },
      toJson,
    ),
    outputFile(
      paths.blocked,
      'index',
      { $schema: schemaLink(paths.blocked, 'blocked'), blocked: blocked.records },
      toJson,
    ),
    outputFile(paths.catalogIndex, 'index', index, toJson),
  ];
}
