import { posix } from 'node:path';
import type { Catalog, Plugin } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import type { CatalogIndexJson, CatalogPluginJson } from '../../model/schemas/api.ts';
import { outputFile, type OutputFile } from '../output-file.ts';
import { toJson } from '../serialize.ts';
import { jsonSchemaOf, SCHEMA_NAMES, type SchemaName } from './json-schema.ts';
import { toOpenApi } from './openapi.ts';
import { toPluginRow, toReleaseJson } from './records.ts';

/** Everything under `catalog/v1/`. */
export function emitCatalog({ plugins, settings: { title, baseUrl } }: Catalog): OutputFile[] {
  const index: CatalogIndexJson = {
    $schema: schemaLink(paths.catalogIndex, 'index'),
    title,
    plugins: plugins.map(toPluginRow),
  };
  return [
    ...SCHEMA_NAMES.map((name) =>
      outputFile(paths.schema(name), 'leaf', name, (it) => toJson(jsonSchemaOf(it))),
    ),
    outputFile(paths.openApi, 'leaf', { title, baseUrl }, (it) => toJson(toOpenApi(it))),
    ...plugins.map((plugin) =>
      outputFile(paths.catalogPlugin(plugin), 'record', plugin, (it) => toJson(toPluginJson(it))),
    ),
    outputFile(paths.catalogIndex, 'index', index, toJson),
  ];
}

function toPluginJson(plugin: Plugin): CatalogPluginJson {
  return {
    $schema: schemaLink(paths.catalogPlugin(plugin), 'plugin'),
    ...toPluginRow(plugin),
    versions: plugin.releases.map(toReleaseJson),
  };
}

function schemaLink(from: string, name: SchemaName): string {
  return posix.relative(`/${posix.dirname(from)}`, `/${paths.schema(name)}`);
}
