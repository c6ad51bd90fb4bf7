import { Spec, Validation } from '@cyclonedx/cyclonedx-library';
import { expect } from 'vitest';
import { readText } from './files.js';

/** An output's SBOM, once CycloneDX's own validator has passed it and its references are known to resolve. */
export async function validSbom(out) {
  const text = readText(out, 'sbom.cdx.json');
  expect(await new Validation.JsonStrictValidator(Spec.Version.v1dot6).validate(text)).toBe(null);
  const sbom = JSON.parse(text);
  const refs = new Set(sbom.components.map((it) => it['bom-ref']));
  expect(refs.size).toBe(sbom.components.length);
  expect(
    sbom.dependencies.flatMap((it) => [it.ref, ...it.dependsOn]).filter((it) => !refs.has(it)),
  ).toEqual([]);
  return sbom;
}
