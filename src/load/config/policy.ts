import { ID_PART } from '../../model/ids.ts';
import { fullNameOf, parseImageReference } from '../../model/images.ts';
import { parseMemory, tidyMemory } from '../../model/quantities.ts';
import type { Policy, Rule, Violation } from '../../model/registry.ts';
import type { PolicySubject } from '../../model/schemas/api.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote, quoteAddress } from '../../util/text.ts';
import type { RegistryFolder } from '../folder.ts';
import type { Place } from '../yaml/place.ts';
import { readBlocks } from './blocks.ts';
import { readPrefix } from './images.ts';
import { licenceRule } from './licences.ts';

export async function readPolicy(
  folder: RegistryFolder,
  written: NonNullable<ConfigFile['policy']>,
  place: Place,
): Promise<Policy> {
  const isPath = typeof written === 'string';
  const { licenses, publishers, imageRegistries, maxMemory, except, schema } = isPath
    ? ({ schema: written } as Exclude<typeof written, string>)
    : written;
  const check =
    schema &&
    (await import('./policy-schema.ts')).loadSchema(
      folder,
      schema,
      isPath ? place : place.at('schema'),
    );
  const rules = [
    publishers && publisherRule(publishers, place.at('publishers')),
    licenses && licenceRule(licenses, place.at('licenses')),
    imageRegistries && registryRule(imageRegistries, place.at('imageRegistries')),
    maxMemory && memoryRule(maxMemory, place.at('maxMemory')),
    check && { needsArchive: true, check },
  ];
  return {
    rules: rules.filter((rule) => typeof rule === 'object'),
    except: readBlocks(except, place.at('except')),
  };
}

function publisherRule(written: readonly string[], place: Place): Rule {
  for (const [index, text] of written.entries()) {
    if (ID_PART.test(text)) continue;
    place.at(index).error({
      code: 'invalid-id',
      message: `${quote(text)} is not the name of a publisher.`,
      fix: 'Write the part of an id before the dot, such as redhat for redhat.java.',
    });
  }
  const allowed = new Set(written.map((it) => it.toLowerCase()));
  const ruleAt = place.location;
  return {
    needsArchive: false,
    check: ({ publisher }) =>
      allowed.has(publisher)
        ? []
        : [
            {
              path: ['publisher'],
              message: `the publisher ${quote(publisher)} is not under "publishers"`,
              ruleAt,
            },
          ],
  };
}

function registryRule(written: readonly string[], place: Place): Rule {
  const prefixes = written.map((text, index) => readPrefix(text, place.at(index)));
  return containerRule(place, 'image', ({ image }) => {
    const reference = parseImageReference(image);
    const name = 'fault' in reference ? '' : fullNameOf(reference);
    if (prefixes.some((prefix) => `${name}/`.startsWith(`${prefix}/`))) return undefined;
    return `the image ${quoteAddress(image)} is not from one of "imageRegistries"`;
  });
}

function memoryRule(written: string, place: Place): Rule | undefined {
  const most = parseMemory(tidyMemory(written));
  if (!most) {
    place.error({
      code: 'invalid-quantity',
      message: `${quote(written)} is not an amount of memory.`,
      fix: 'Write one such as 512Mi or 2Gi.',
    });
    return undefined;
  }
  return containerRule(place, 'memoryLimit', ({ memoryLimit, memoryLimitBytes }) => {
    // Otherwise leaving the limit out would get past the rule.
    if (!memoryLimit || !memoryLimitBytes)
      return 'a container has no "memoryLimit", which "maxMemory" asks for';
    return memoryLimitBytes > most
      ? `the memory limit ${quote(memoryLimit)} is above the "maxMemory" of ${written}`
      : undefined;
  });
}

function containerRule(
  { location: ruleAt }: Place,
  field: string,
  objectTo: (container: PolicySubject['containers'][number]) => string | undefined,
): Rule {
  const check = (release: PolicySubject) =>
    (['containers', 'initContainers'] as const).flatMap((list) =>
      release[list].flatMap((container, index): Violation[] => {
        const message = objectTo(container);
        return message ? [{ path: [list, index, field], message, ruleAt }] : [];
      }),
    );
  return { needsArchive: false, check };
}
