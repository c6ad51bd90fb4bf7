import type { Catalog, Plugin, Settings } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import type { CatalogIndexJson } from '../../model/schemas/api.ts';
import { schemaLink, toPluginJson, toPluginRow } from '../../formats/records.ts';
import { contributionsOf } from '../../cache/contributions.ts';
import { outputFile, type Batch, type OutputFile } from '../output.ts';
import { toJson } from '../../formats/serialize.ts';
import { jsonSchemaOf, schemaNamesFor, type SchemaName } from '../../formats/json-schema.ts';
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
  const listFile = (path: string, schema: SchemaName, fields: object) =>
    outputFile(path, 'index', { $schema: schemaLink(path, schema), ...fields }, toJson);
  const index: Omit<CatalogIndexJson, '$schema'> = { title, plugins: plugins.map(toPluginRow) };
  return [
    ...schemaNamesFor(clients).map((name) =>
      outputFile(paths.schema(name), 'leaf', name, (it) => toJson(jsonSchemaOf(it))),
    ),
    outputFile(paths.openApi, 'leaf', { title, baseUrl, clients }, (it) => toJson(toOpenApi(it))),
    listFile(paths.fileTypes, 'file-types', { languages: fileTypes }),
    listFile(paths.projectTypes, 'project-types', { types: projectTypes }),
    listFile(paths.blocked, 'blocked', { blocked: blocked.records }),
    listFile(paths.catalogIndex, 'index', index),
  ];
}
