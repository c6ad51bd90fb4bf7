import type { Assembly } from '../../model/registry.ts';
import { parseRequest, REQUEST_RULE } from '../../model/requests.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';
import { readNames } from './values.ts';

export function readAssemblies(written: ConfigFile['assemblies'] = {}, place: Place): Assembly[] {
  return readNames(written, place).map(({ name, value: texts, place: list }) => ({
    name,
    members: texts.flatMap((text, index) => {
      const request = parseRequest(text);
      if (request) return { ...request, text, at: list.at(index).location };
      list.at(index).error({
        code: 'invalid-id',
        message: `${quote(text)} does not name a plug-in.`,
        fix: REQUEST_RULE,
      });
      return [];
    }),
  }));
}
