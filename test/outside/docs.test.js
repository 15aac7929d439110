import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pack, Project } from './project.js';

const packed = new Project();
packed.check('tar', ['-xzf', pack(), '--strip-components=1']);

const prose = (page) => packed.read(page).replace(/^```[^]*?^```/gm, '');
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
const anchorsOf = (page) => (prose(page).match(/(?<=^#+ ).*/gm) ?? []).map(anchorOf);

test('every link in the packed docs leads to a packed file and its heading', () => {
  const docs = readdirSync(packed.path('docs')).filter((name) => name.endsWith('.md'));
  const broken = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)].flatMap(
    (page) =>
      [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
        .filter(([, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          return !existsSync(packed.path(target)) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

test('the README and the shared state name the version of the package', () => {
  const { version } = JSON.parse(packed.read('package.json'));
  assert.ok(packed.read('README.md').includes(`expect-eventually-${version}.tgz`));
  assert.ok(packed.read('dist/esm/core.js').includes(`VERSION = "${version}"`));
});
