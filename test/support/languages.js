import { IMAGE, service } from './entries.js';
import { dropped } from './served.js';

const defining = (language) => ({ contributes: { languages: [language] } });
const startingOn = (...activationEvents) => ({ activationEvents });

/** A registry with plug-ins for several languages and project types. */
export const LANGUAGE_REGISTRY = {
  ...dropped(
    ['redhat.java@1.0.0', startingOn('onLanguage:java', 'workspaceContains:pom.xml')],
    'vscjava.vscode-maven@1.0.0',
    'vscjava.vscode-gradle@1.0.0',
    [
      'golang.Go@1.0.0',
      { ...startingOn('onLanguage:go'), categories: ['Programming Languages', 'Debuggers'] },
    ],
    'dbaeumer.vscode-eslint@1.0.0',
    ['acme.rust@1.0.0', defining({ id: 'rust', aliases: ['Rust'], extensions: ['.rs'] })],
    ['acme.docker@1.0.0', defining({ id: 'dockerfile', filenamePatterns: ['Dockerfile.*'] })],
    ['acme.shell@1.0.0', defining({ id: 'fish', aliases: ['Fish'], firstLine: '^#!.*\\bfish\\b' })],
    ['acme.slow@1.0.0', defining({ id: 'slow', firstLine: '^(#+)+x$' })],
    ['acme.jest@1.0.0', startingOn('workspaceContains:jest.config.{js,ts}')],
    'acme.quarkus@1.0.0',
  ),
  ...service('containers/buildah/1', { containers: [{ image: IMAGE }] }),
};
