import { catalogIndexSchema, catalogPluginSchema } from './api.ts';
import { configSchema } from './config.ts';
import { chePluginSchema, metaV1Schema, metaV2Schema } from './entry.ts';
import { lockSchema } from './lock.ts';
import { sourceSchema } from './source.ts';

/** The schemas that every registry publishes, by file name. */
export const PUBLISHED_SCHEMAS = {
  index: catalogIndexSchema,
  plugin: catalogPluginSchema,
  meta: metaV2Schema,
  'meta-v1': metaV1Schema,
  'che-plugin': chePluginSchema,
  source: sourceSchema,
  pegboard: configSchema,
  lock: lockSchema,
};
