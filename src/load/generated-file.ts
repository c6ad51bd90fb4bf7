// Reads the JSON files that Pegboard writes into a registry.
import type * as z from 'zod';
import { LIMITS } from '../model/limits.ts';
import { Problems, wholeFile, type Location, type ProblemCode } from '../model/problem.ts';
import { quote } from '../util/text.ts';
import { RegistryFolder } from './folder.ts';
import { SourceText } from './source-text.ts';
import { parseJson } from './yaml/read.ts';

interface GeneratedFile<Value> {
  /** For messages, such as `lock file`. */
  readonly name: string;
  readonly code: ProblemCode;
  readonly schema: z.ZodType<Value>;
  readonly format: number;
  /** The fixes for a damaged file and for a merge conflict. */
  readonly restore: string;
  readonly resolve: string;
}

/** The file's content, or nothing once the reason has been reported. */
export function readGenerated<Value>(
  folder: RegistryFolder,
  path: string,
  { name, code, schema, format, restore, resolve }: GeneratedFile<Value>,
): { value: Value; source: SourceText } | undefined {
  const source = folder.readText(path, LIMITS.lockBytes);
  if (!source) return undefined;
  const report = (at: Location, message: string, fix = restore) => {
    folder.problems.error(at, { code, message, fix });
  };
  let json: unknown;
  try {
    json = JSON.parse(source.text);
  } catch (error) {
    const conflict = source.text.search(/^<{7} /m);
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    if (conflict < 0)
      report(source.locate(Number(position ?? 0)), `This ${name} is not whole JSON.`);
    else report(source.locate(conflict), `This ${name} has a merge conflict.`, resolve);
    return undefined;
  }
  const { data: value, error } = schema.safeParse(json);
  if (!error) return { value, source };
  const written = (json as Partial<Record<string, unknown>> | null)?.formatVersion;
  const steps = error.issues[0]?.path ?? [];
  const what = steps.length > 0 ? `${quote(steps.join('.'))} is` : 'Its content is';
  if (typeof written === 'number' && written > format)
    report(
      locate(source, ['formatVersion']),
      `This ${name} has format ${written}, which a newer Pegboard wrote.`,
      'Upgrade Pegboard.',
    );
  else report(locate(source, steps), `${what} missing or not what a ${name} holds.`);
  return undefined;
}

/** The location of a value in a JSON file. The parser that keeps positions is slow, so call this only for errors. */
export function locate(source: SourceText, path: readonly PropertyKey[]): Location {
  const steps = path.map((step) => (typeof step === 'number' ? step : String(step)));
  const place = parseJson(source, new Problems())?.at(...steps);
  return place?.location ?? wholeFile(source.file);
}
