import { defineConfig, passthroughImageService } from 'astro/config';

/** Compiles the templates into a function that `pegboard build` calls, with no Astro installed. */
const rendererAdapter = {
  name: 'pegboard-renderer',
  hooks: {
    'astro:config:done': ({ setAdapter }) =>
      setAdapter({
        name: 'pegboard-renderer',
        entrypointResolution: 'auto',
        serverEntrypoint: new URL('src/site/server-entry.ts', import.meta.url),
        supportedAstroFeatures: { serverOutput: 'stable', sharpImageService: 'stable' },
      }),
  },
};

export default defineConfig({
  srcDir: 'src/site',
  outDir: 'dist/renderer',
  output: 'server',
  adapter: rendererAdapter,
  image: { service: passthroughImageService() },
  devToolbar: { enabled: false },
  build: { assets: 'assets', inlineStylesheets: 'never' },
  vite: {
    build: {
      // Companies stay on old browsers, which need light-dark() compiled away.
      cssTarget: ['chrome111', 'firefox115', 'safari16.4'],
      assetsInlineLimit: 0,
      modulePreload: false,
      // The default is named after the catch-all route, and proxies refuse the ".." in that.
      rolldownOptions: { output: { assetFileNames: 'assets/site.[hash][extname]' } },
    },
    // Vite would preload a script's parts from the root of the host, where a site under a sub-path has none.
    experimental: { renderBuiltUrl: (_, { hostType }) => ({ relative: hostType === 'js' }) },
    environments: {
      client: {
        build: {
          rolldownOptions: {
            output: {
              entryFileNames: 'assets/site.[hash].js',
              chunkFileNames: 'assets/part.[hash].js',
            },
          },
        },
      },
    },
    // The dev server loads CommonJS packages only when they are left external.
    ssr: { noExternal: process.env.NODE_ENV === 'development' ? [] : true },
  },
});
