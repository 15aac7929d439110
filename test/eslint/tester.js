// Runs a rule's cases under node:test, as JavaScript and as TypeScript.
import { describe, it } from 'node:test';
import { RuleTester } from 'eslint';
import plugin from 'expect-eventually/eslint';
import typescript from 'typescript-eslint';

RuleTester.describe = describe;
RuleTester.it = it;

const LANGUAGES = {
  JavaScript: { filename: 'a.test.js', config: {} },
  TypeScript: { filename: 'a.test.ts', config: { languageOptions: { parser: typescript.parser } } },
};

/** Runs each case in both languages, unless it names one as its `language`. */
export function check(title, rule, { valid = [], invalid = [] }) {
  for (const [name, { filename, config }] of Object.entries(LANGUAGES)) {
    const select = (cases) =>
      cases
        .map((item) => (typeof item === 'string' ? { code: item } : item))
        .map(({ language = name, ...item }) => language === name && { filename, ...item })
        .filter(Boolean);
    describe(`${title}, in ${name}`, () => {
      new RuleTester(config).run(rule, plugin.rules[rule], { valid: select(valid), invalid: select(invalid) });
    });
  }
}

export const inTest = (body) => `test('a', async () => { ${body} });`;
