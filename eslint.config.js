import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import imports from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each may import only from those after it. docs/architecture.md says what they are for. */
const LAYERS = [
  ['setup.ts', 'src/index.ts', 'src/entries'],
  ['src/runners', 'src/eslint'],
  ['matchers', 'src/slowdown'],
  ['src/waits', 'src/http'],
  ['src/mailbox'],
  ['src/engine'],
  ['src/fake-time'],
  ['src/page'],
  ['src/patterns'],
  ['src/options'],
  ['src/scope'],
  ['src/report'],
  ['src/platform'],
];

const zones = LAYERS.flatMap((layer, index) =>
  (index === 0 ? [] : layer).map((target) => ({
    target,
    from: LAYERS.slice(0, index + 1)
      .flat()
      .filter((other) => other !== target),
  })),
);

// The lint plugin is loaded by ESLint, not by a test, so it takes nothing from the rest.
zones.push({ target: 'src/eslint', from: ['src', 'matchers'], except: ['./eslint'] });

export default defineConfig(
  { ignores: ['dist', 'reports', 'coverage', '.stryker-tmp'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx,mts,cts}'], extends: [typescript.configs.recommended] },
  { files: ['test/**', 'examples/**'], languageOptions: { globals: { ...globals.jest, ...globals.vitest } } },
  {
    files: ['test/outside/fixtures/{angular,own-document,preact,react,svelte,vue}.js', 'bench/*.measure.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['setup.ts', 'src/**', 'matchers/**'],
    extends: [typescript.configs.recommendedTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': imports },
    settings: { 'import-x/extensions': ['.ts'], 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }],
      'import-x/order': [
        'error',
        { groups: [['builtin', 'external'], 'parent', 'sibling'], alphabetize: { order: 'asc' } },
      ],
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
    },
  },
);
