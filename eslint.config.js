import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import svelteConfig from './renderer/svelte.config.js';
import { noImportCircles } from './scripts/lint/no-import-circles.js';
import { oneWayImports } from './scripts/lint/one-way-imports.js';

/** With core/models/size.ts, the files that know whether a model is large. */
const KNOW_THE_SIZE = [
  'core/stand-in/stand-in.ts',
  'core/models/descriptor/split.ts',
  'core/models/structure/first-order.ts',
  'core/analysis/time-varying/gramians.ts',
  'db/models.ts',
];

// No rule here needs type information: tsc and svelte-check supply that, and the linter stays fast.
export default defineConfig(
  globalIgnores(['dist/', 'release/', 'out/', 'test-results/', 'playwright-report/']),
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended.map((config) => ({ files: ['**/*.svelte', '**/*.svelte.ts'], ...config })),
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { ignores: ['renderer/**'], languageOptions: { globals: globals.node } },
  { files: ['renderer/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser, svelteConfig } },
    // svelte-check knows the names of types and of generic parameters, and this rule does not.
    rules: { 'no-undef': 'off' },
  },
  {
    files: ['**/*.ts', '**/*.svelte'],
    ignores: ['test/**', '**/*.config.ts'],
    plugins: { ritz: { rules: { 'one-way-imports': oneWayImports, 'no-import-circles': noImportCircles } } },
    rules: {
      'ritz/one-way-imports': 'error',
      'ritz/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    ignores: ['test/**', ...KNOW_THE_SIZE],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['**/size.ts'],
              importNames: ['fitsDense', 'hasStandIn'],
              message: 'Ask for what you need, such as standInFor, everyPole or requireDense.',
            },
          ],
        },
      ],
    },
  },
);
