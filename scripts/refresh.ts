// What scheduled CI runs: `npm run refresh -- [REGISTRY] [OPTIONS]` is `pegboard refresh`.
process.argv.splice(2, 0, 'refresh');
await import('../src/cli/main.ts');

export {};
