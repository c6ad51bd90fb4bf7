import { stringify } from 'yaml';

/** A valid VS Code extension with these fields laid over it, as `{ path: content }`. */
export function entry(id, fields = {}) {
  const [publisher, name, version] = id.split('/');
  const meta = {
    apiVersion: 'v2',
    publisher,
    name,
    version,
    type: 'VS Code extension',
    displayName: name,
    description: `About ${name}.`,
    spec: { extensions: [`https://example.com/${name}-${version}.vsix`] },
    ...fields,
  };
  return { [`plugins/${id}/meta.yaml`]: stringify(meta, { aliasDuplicateObjects: false }) };
}

export function entries(...ids) {
  return Object.assign({}, ...ids.map((id) => entry(id)));
}

export function service(id, spec, fields = {}) {
  return entry(id, { type: 'Che Plugin', spec, ...fields });
}

export const IMAGE = 'quay.io/acme/tool:1.0';

/** For tests of positions and spellings, which need the exact text. */
export const TOOL_PATH = 'plugins/acme/tool/1.0/meta.yaml';
export const TOOL = `apiVersion: v2
publisher: acme
name: tool
version: 1.0
type: VS Code extension
displayName: Café Tool
description: Does things.
category: Language
firstPublicationDate: 2020-03-04
spec:
  extensions:
    - https://example.com/tool.vsix
  containers:
    - name: tool
      image: ${IMAGE}
      memoryLimit: 512Mi
      mountSources: true
      ports:
        - exposedPort: 8080
  endpoints:
    - name: web
      targetPort: 8080
`;

/** TOOL with one piece of its text replaced. */
export function toolWith(from, to) {
  const text = TOOL.replace(from, () => to);
  if (text === TOOL) throw new Error(`TOOL has no ${from}`);
  return { [TOOL_PATH]: text };
}
