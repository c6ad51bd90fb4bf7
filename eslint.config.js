import js from '@eslint/js';
import astro from 'eslint-plugin-astro';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { importDirection } from './scripts/import-direction.js';

export default defineConfig(
  globalIgnores(['dist', 'out', '.astro', '**/node_modules']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/browser/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.strictTypeChecked, ts.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  astro.configs.recommended,
  {
    files: ['**/*.astro'],
    ignores: ['**/SanitisedHtml.astro', '**/Tree.astro'],
    rules: { 'astro/no-set-html-directive': 'error' },
  },
  {
    files: ['src/**/*.{ts,astro}'],
    plugins: { pegboard: { rules: { 'import-direction': importDirection } } },
    rules: {
      'pegboard/import-direction': 'error',
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        { object: 'URL', property: 'canParse', message: 'Use parseUrl in model/urls.ts.' },
      ],
    },
  },
);
