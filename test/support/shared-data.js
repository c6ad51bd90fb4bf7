import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './files.js';

const DATA = process.env.PEGBOARD_TEST_DATA ?? join(PROJECT, '../shared/data');
if (!existsSync(DATA)) throw new Error(`No test data at ${DATA}. See CONTRIBUTING.md.`);

export const data = (...path) => join(DATA, ...path);
