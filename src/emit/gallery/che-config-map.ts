import { galleryUrls } from '../../formats/gallery-manifest.ts';
import { toCompactJson, toLines } from '../../formats/serialize.ts';
import { paths } from '../../model/paths.ts';

/**
 * What Che's VS Code editor reads as a workspace starts. Che copies it from its own namespace to each user's by the
 * labels, and the annotations mount it where the editor looks for its policy.
 */
export function toConfigMap(policy: object, baseUrl: string | undefined): string {
  // On one line, because a ConfigMap holds at most 1 MiB, and so that no text can end the block.
  const file = (name: string, value: object) => [
    `  ${name}: |`,
    `    ${toCompactJson(value).trimEnd()}`,
  ];
  return toLines([
    'apiVersion: v1',
    'kind: ConfigMap',
    'metadata:',
    '  name: vscode-editor-configurations',
    '  labels:',
    '    app.kubernetes.io/part-of: che.eclipse.org',
    '    app.kubernetes.io/component: workspaces-config',
    '  annotations:',
    '    controller.devfile.io/mount-as: subpath',
    '    controller.devfile.io/mount-path: /checode-config',
    "    controller.devfile.io/read-only: 'true'",
    'data:',
    ...file('policy.json', policy),
    ...(baseUrl === undefined
      ? []
      : file('product.json', {
          extensionsGallery: { ...galleryUrls(baseUrl), controlUrl: baseUrl + paths.control },
        })),
  ]);
}
