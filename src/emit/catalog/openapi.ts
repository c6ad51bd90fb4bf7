import type { Settings } from '../../model/catalog.ts';
import { bareTypeOf } from '../../model/media-types.ts';
import { routesFor, type Route } from '../../model/routes.ts';
import { jsonSchemaOf, schemaNamesFor, type SchemaName } from '../../formats/json-schema.ts';

const RESPONSE_SCHEMAS: Readonly<Record<string, SchemaName>> = {
  listPlugins: 'index',
  getPlugin: 'plugin',
  listFileTypes: 'file-types',
  listProjectTypes: 'project-types',
  listBlocked: 'blocked',
  getCheMeta: 'meta',
};

export function toOpenApi({
  title,
  baseUrl,
  clients,
}: Pick<Settings, 'title' | 'baseUrl' | 'clients'>) {
  const routes = routesFor(clients);
  const schemas = schemaNamesFor(clients);
  return {
    openapi: '3.1.0',
    info: {
      title,
      version: '1',
      description: 'Static files. Fields may be added, but none is removed or changes its meaning.',
    },
    servers: [{ url: baseUrl?.replace(/\/$/, '') ?? '../..' }],
    tags: [
      { name: 'catalog', description: "Pegboard's own API." },
      { name: 'che', description: "The API of Eclipse Che's plug-in registry." },
    ].filter(({ name }) => routes.some(({ api }) => api === name)),
    paths: Object.fromEntries(
      routes.map((route) => [`/${route.path}`, { get: toOperation(route, schemas) }]),
    ),
    components: {
      schemas: Object.fromEntries(
        Object.values(RESPONSE_SCHEMAS)
          .filter((it) => schemas.includes(it))
          .map((name) => [name, jsonSchemaOf(name, 'draft-2020-12')]),
      ),
    },
  };
}

function toOperation({ operationId, api, path, summary }: Route, schemas: readonly SchemaName[]) {
  const parameters = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string', enum: name === 'schema' ? schemas : undefined },
  }));
  const schemaName = RESPONSE_SCHEMAS[operationId];
  const schema = schemaName && { $ref: `#/components/schemas/${schemaName}` };
  return {
    operationId,
    tags: [api],
    summary,
    parameters,
    responses: {
      200: { description: 'The file.', content: { [bareTypeOf(path)]: { schema } } },
      404: parameters.length > 0 ? { description: 'There is none by that name.' } : undefined,
    },
  };
}
