import { Fault } from '../../model/fault.ts';
import { Problems } from '../../model/problem.ts';
import type { PluginType } from '../../model/release.ts';
import { checkSpec } from '../checks/spec.ts';
import { SourceText } from '../source-text.ts';
import { parseYaml } from '../yaml/read.ts';
import { readDefinition, type Definition } from './che-plugin.ts';

/** Someone else's che-plugin.yaml. Its warnings are dropped, because no curator can mend them. */
export function readRemoteDefinition(text: string, type: PluginType): Definition | Fault {
  const problems = new Problems();
  const place = parseYaml(new SourceText('che-plugin.yaml', text), problems);
  const definition = place && readDefinition(place);
  if (definition) checkSpec({ spec: definition.spec, type, place: place.redirect('spec', place) });

  const error = problems.list.find((problem) => problem.severity === 'error');
  if (definition && !error) return definition;
  return new Fault({
    code: 'bad-download',
    message: `Its che-plugin.yaml has an error on line ${error?.line ?? 1}: ${error?.message ?? ''}`,
    fix: 'Put a corrected che-plugin.yaml beside the entry.',
  });
}
