import * as z from 'zod';
import { listOf } from './fields.ts';

/** The version of the rules in `inspect/`. Raise it when their findings change: refresh then rereads locked archives. */
export const INSPECTION_RULES = 1;

const seenIn = {
  file: z.string().describe('Its path in the extension.'),
  evidence: z.string().describe('A short piece of that file. No secret is whole in it.'),
};

export const inspectionSchema = z
  .object({
    rules: z.int().describe('The version of the rules that it was read by.'),
    alarms: listOf(
      z.object({ code: z.string(), ...seenIn }),
      'Signals that harmless code almost never has.',
    ),
    capabilities: listOf(z.object({ name: z.string(), ...seenIn }), 'What it can do.'),
    hosts: listOf(z.string(), 'The hosts that its scripts name.'),
    binaries: listOf(z.string(), 'Its files of compiled code.'),
    unread: listOf(
      z.object({ file: z.string(), reason: z.string() }),
      'The files that could not be read in full.',
    ),
  })
  .describe("What was read from an archive's files, without running any.");

export const comparisonSchema = z
  .object({
    baseline: z
      .object({ version: z.string(), sha256: z.string() })
      .optional()
      .describe('The archive that it was compared with. Absent if none was left.'),
    capabilities: listOf(z.string(), 'The capabilities that it gained.'),
    binaries: listOf(z.string(), 'The binaries that it gained.'),
    unread: listOf(z.string(), 'The unread files that it gained.'),
    dependencies: listOf(z.string(), 'The dependencies and pack members that it gained.'),
    hosts: listOf(z.string(), 'The hosts that it gained. They do not make it wait.'),
    formerUploader: z.string().optional().describe("The baseline's uploader, if that is another."),
    wasVerified: z.boolean().optional().describe("The baseline's `verified`, if that differs."),
    blocked: listOf(z.string(), 'The versions that could not be its baseline, being blocked.'),
    isLate: z
      .literal(true)
      .optional()
      .describe('Set if its release was published before this build came. It then waits alone.'),
  })
  .describe('What an archive gained against its baseline.');

export type Inspection = z.output<typeof inspectionSchema>;
export type Alarm = Inspection['alarms'][number];
export type Sighting = Inspection['capabilities'][number];
export type Comparison = z.output<typeof comparisonSchema>;
