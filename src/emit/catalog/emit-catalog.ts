import type { Catalog } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import type { CatalogIndexJson } from '../../model/schemas/api.ts';
import { schemaLink, toPluginJson, toPluginRow } from '../../protocols/records.ts';
import { contributionsOf } from '../../store/contributions.ts';
import { outputFile, type OutputFile } from '../output-file.ts';
import { toJson } from '../../protocols/serialize.ts';
import { jsonSchemaOf, SCHEMA_NAMES } from '../../protocols/json-schema.ts';
import { toOpenApi } from './openapi.ts';

/** Everything under `catalog/v1/`. */
export function emitCatalog({
  plugins,
  fileTypes,
  projectTypes,
  settings: { title, baseUrl },
}: Catalog): OutputFile[] {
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
      outputFile(paths.catalogPlugin(plugin), 'record', plugin, (it) =>
        toJson(toPluginJson(it, contributionsOf)),
      ),
    ),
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
    outputFile(paths.catalogIndex, 'index', index, toJson),
  ];
}
