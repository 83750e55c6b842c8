import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript-eslint';

/** A layer may import those before it, and never those after it. */
const LAYERS =
  'premis proof profiles formats identify storage packages store service ingest fixity publish jobs http client cli'.split(
    ' ',
  );
const PURE_LAYERS = ['premis', 'proof', 'profiles'];
const IO_MODULE = /^(node:)?(fs|net|https?|child_process|worker_threads|os)(\/|$)/;

const layerOf = (path) => relative(resolve(import.meta.dirname, 'src'), path).split(sep)[0];

const importRule = {
  create(context) {
    const own = layerOf(context.filename);
    if (!LAYERS.includes(own)) return {};
    const check = ({ source }) => {
      const name = source?.value;
      if (typeof name !== 'string') return;
      if (PURE_LAYERS.includes(own) && IO_MODULE.test(name)) {
        context.report({ node: source, message: `${own}/ is pure and may not import ${name}.` });
      }
      if (!name.startsWith('.')) return;
      const target = layerOf(resolve(dirname(context.filename), name));
      if (!LAYERS.slice(0, LAYERS.indexOf(own) + 1).includes(target)) {
        context.report({ node: source, message: `${own}/ may not import ${target}.` });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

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
    plugins: { annals: { rules: { layers: importRule } } },
    rules: {
      'annals/layers': 'error',
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        {
          property: 'iterate',
          message: 'Use SqliteConnection.each, which keeps the statement from being collected.',
        },
      ],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // An async function without await is how a synchronous driver meets an asynchronous interface.
      '@typescript-eslint/require-await': 'off',
    },
  },
);
