import { entry, IMAGE, service } from './entries.js';

/** Entries with each feature that Che's own conversion to a devfile gets wrong or loses. */
export const AWKWARD_ENTRIES = {
  ...service('acme/My_Tool/1', {
    containers: [
      {
        image: IMAGE,
        env: [{ name: 'BOTH', value: 'own' }],
        volumes: [{ name: 'data', mountPath: '/a' }],
        ports: [{ exposedPort: 80 }, { exposedPort: 81 }],
        commands: [{ name: 'Say Hi', workingDir: '$(project)/x', command: ['echo', 'a b'] }],
      },
      {
        name: 'data',
        image: IMAGE,
        mountSources: true,
        volumes: [
          { name: 'data', mountPath: '/b' },
          { name: `Tmp.${'x'.repeat(70)}`, mountPath: '/t', ephemeral: true },
        ],
        ports: [{ exposedPort: 90 }],
        lifecycle: {
          postStart: { exec: { command: ['up'] } },
          preStop: { exec: { command: ['down'] } },
        },
      },
    ],
    initContainers: [{ name: 'first', image: IMAGE }, { image: IMAGE }],
    workspaceEnv: [
      { name: 'BOTH', value: 'shared' },
      { name: 'ALL', value: 1 },
    ],
    endpoints: [
      { name: 'web', targetPort: 80, attributes: null },
      {
        name: 'web',
        targetPort: 90,
        public: true,
        attributes: { protocol: 'https', secure: true, type: 'ide', path: '/x' },
      },
      { name: 'db', targetPort: 90, attributes: { protocol: 'tcp', secure: true } },
      { name: 'Term_1', targetPort: 90, attributes: { protocol: 'WS', secure: true } },
      { name: 'odd', targetPort: 90, attributes: { protocol: 'grpc', secure: false } },
    ],
  }),
  ...entry('acme/embedded/1', { type: 'Theia plugin' }),
};
