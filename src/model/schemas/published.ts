import {
  blockedSchema,
  catalogIndexSchema,
  catalogPluginSchema,
  fileTypesSchema,
  policySubjectSchema,
  projectTypesSchema,
} from './api.ts';
import { configSchema } from './config.ts';
import { devfileSchema } from './devfile.ts';
import { chePluginSchema, metaV1Schema, metaV2Schema } from './entry.ts';
import { lockSchema } from './lock.ts';
import { projectTypesFileSchema } from './project-types.ts';
import { reviewsSchema } from './reviews.ts';
import { sourceSchema } from './source.ts';

/** The schemas that every registry publishes, by file name. */
export const PUBLISHED_SCHEMAS = {
  index: catalogIndexSchema,
  plugin: catalogPluginSchema,
  'file-types': fileTypesSchema,
  'project-types': projectTypesSchema,
  blocked: blockedSchema,
  meta: metaV2Schema,
  'meta-v1': metaV1Schema,
  'che-plugin': chePluginSchema,
  devfile: devfileSchema,
  source: sourceSchema,
  pegboard: configSchema,
  'project-types-yaml': projectTypesFileSchema,
  lock: lockSchema,
  reviews: reviewsSchema,
  release: policySubjectSchema,
};
