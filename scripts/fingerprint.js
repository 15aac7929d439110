// Tells whether dist/ was built from the files as they are.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const FILES = ['setup.ts', 'package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];

/** The build writes this file last, so one that failed leaves none. */
export const STAMP = join(root, 'dist/fingerprint');

export function fingerprint() {
  const sources = ['src', 'matchers'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const name of [...FILES, ...sources.filter((path) => path.endsWith('.ts')).sort()]) {
    hash.update(name).update(readFileSync(join(root, name)));
  }
  return hash.digest('hex');
}

export function isBuildFresh() {
  return existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
}
