import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One scratch folder for the run, readable by the unprivileged users that web servers run as. */
export default function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'pegboard-test-'));
  chmodSync(scratch, 0o755);
  project.provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
