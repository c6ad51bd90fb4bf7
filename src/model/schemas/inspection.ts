import * as z from 'zod';
import { listOf } from './fields.ts';

/** The version of the rules in `inspect/`. Raise it when their findings change: refresh then rereads locked archives. */
export const INSPECTION_RULES = 2;

const file = z.string().describe('Its path in the extension.');

export const placeSchema = z.object({
  file,
  line: z.int(),
  column: z.int().optional().describe('Set if the line is too long to show whole.'),
  library: z.string().optional().describe('The library that a bundle says this code is from.'),
  firstLine: z.int().describe('The line with which `excerpt` starts.'),
  excerpt: z.string().describe('The code around the place. No secret is whole in it.'),
  constants: z
    .array(z.string())
    .optional()
    .describe('The strings that names at the place stand for, as `name = "text"`.'),
});

const seenIn = {
  file,
  evidence: z.string().describe('A short piece of that file. No secret is whole in it.'),
  uses: z.array(placeSchema).optional().describe('The first few places in the code that have it.'),
};

const sightingSchema = z.object({
  name: z.string(),
  ...seenIn,
  line: z.int().optional().describe('For a host, its line in that file.'),
  useCount: z.int().optional().describe('How many places there are, if `uses` leaves some out.'),
  onlyIn: z
    .enum(['libraries', 'unreached'])
    .optional()
    .describe(
      "Set if it is not in the extension's own code, or in none that an entry point reaches.",
    ),
});

export const inspectionSchema = z
  .object({
    rules: z.int().describe('The version of the rules that it was read by.'),
    alarms: listOf(
      z.object({
        code: z.string(),
        ...seenIn,
        digest: z
          .string()
          .optional()
          .describe('A hash of all that `evidence` shows only a part of.'),
      }),
      'Signals that harmless code almost never has.',
    ),
    capabilities: listOf(sightingSchema, 'What it can do.'),
    powers: listOf(sightingSchema, 'What its manifest has the editor start, trust or change.'),
    commands: listOf(sightingSchema, 'Its command lines that fetch and run something.'),
    hosts: listOf(z.string(), 'The hosts that its scripts name.'),
    binaries: listOf(z.string(), 'Its files of compiled code.'),
    unread: listOf(
      z.object({ file: z.string(), reason: z.string() }),
      'The files that could not be read in full.',
    ),
    unreached: listOf(z.string(), 'The binaries and unread files that no entry point reaches.'),
    libraries: listOf(z.string(), 'Each package in node_modules, as `name@version hash`.'),
  })
  .describe("What was read from an archive's files, without running any.");

export const comparisonSchema = z
  .object({
    baseline: z
      .object({ version: z.string(), sha256: z.string() })
      .optional()
      .describe('The archive that it was compared with. Absent if none was left.'),
    capabilities: listOf(z.string(), 'The capabilities that it gained.'),
    powers: listOf(z.string(), 'The powers that its manifest gained.'),
    commands: listOf(z.string(), 'The command lines that it gained.'),
    binaries: listOf(z.string(), 'The binaries that it gained.'),
    unread: listOf(z.string(), 'The unread files that it gained.'),
    libraries: listOf(z.string(), 'The libraries whose code changed while their version stayed.'),
    dependencies: listOf(z.string(), 'The dependencies and pack members that it gained.'),
    hosts: listOf(z.string(), 'The hosts that it gained. They do not make it wait.'),
    noted: listOf(z.string(), 'The capabilities that it gained and that do not make it wait.'),
    formerUploader: z.string().optional().describe("The baseline's uploader, if that is another."),
    wasVerified: z.boolean().optional().describe("The baseline's `verified`, if that differs."),
    blocked: listOf(z.string(), 'The versions that could not be its baseline, being blocked.'),
    isLate: z
      .literal(true)
      .optional()
      .describe('Set if its release was published before this build came. It then waits alone.'),
    isFirst: z
      .literal(true)
      .optional()
      .describe('Set if it came under `review: strict` and had no baseline.'),
    isPartial: z
      .literal(true)
      .optional()
      .describe(
        'Set if older rules read the baseline, so that powers, commands and libraries were not compared.',
      ),
  })
  .describe('What an archive gained against its baseline.');

export type Inspection = z.output<typeof inspectionSchema>;
export type Alarm = Inspection['alarms'][number];
export type Sighting = z.output<typeof sightingSchema>;
export type CodePlace = z.output<typeof placeSchema>;
export type Comparison = z.output<typeof comparisonSchema>;
