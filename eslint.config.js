import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { importRule } from './scripts/import-rule.js';

const ITERATE = {
  property: 'iterate',
  message: 'Use SqliteConnection.each, which keeps the statement from being collected.',
};
const STORE_ONLY = ['engine', 'session'].map((property) => ({
  property,
  message: 'Only the store runs SQL. Add a function to store/index.ts.',
}));

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['assets/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { annals: { rules: { imports: importRule } } },
    rules: {
      'annals/imports': 'error',
      eqeqeq: 'error',
      'no-restricted-properties': ['error', ITERATE, ...STORE_ONLY],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // An async function without await is how a synchronous driver meets an asynchronous interface.
      '@typescript-eslint/require-await': 'off',
    },
  },
  { files: ['src/store/**'], rules: { 'no-restricted-properties': ['error', ITERATE] } },
);
