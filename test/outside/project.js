// A user's project in an empty temporary folder, and the real runners run in it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isBuildFresh } from '../../scripts/fingerprint.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const requireFreshBuild = () => assert.ok(isBuildFresh(), 'dist/ is older than the source. Run "npm run build".');

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export class Project {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'expect-eventually-')));
  node = process.execPath;

  constructor() {
    folders.push(this.folder);
    this.write('package.json', '{ "private": true }');
  }

  /** A project that has the built package and, with no download, all of this repository's tools. */
  static linked() {
    requireFreshBuild();
    const project = new Project();
    for (const name of ['dist', 'package.json']) {
      cpSync(join(root, name), project.path(`node_modules/expect-eventually/${name}`), { recursive: true });
    }
    for (const name of readdirSync(join(root, 'node_modules')).filter((entry) => !entry.startsWith('.'))) {
      symlinkSync(join(root, 'node_modules', name), project.path(`node_modules/${name}`), 'junction');
    }
    return project;
  }

  /** A project that has only what npm installs for `packages`. */
  static installed(...packages) {
    const project = new Project();
    project.install(...packages);
    return project;
  }

  install(...packages) {
    this.check('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages]);
  }

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  write(name, text) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  run(command, args, variables = { NO_COLOR: '1' }) {
    // What the outer run has set must not steer the inner one.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(NODE_TEST_CONTEXT|CI|(NO|FORCE)_COLOR|npm_config_local_prefix)$/.test(name),
    );
    const { status, stdout, stderr, error } = spawnSync(command === 'node' ? this.node : command, args, {
      cwd: this.folder,
      env: { ...Object.fromEntries(inherited), ...variables },
      encoding: 'utf8',
      timeout: 600_000,
    });
    if (error) throw error;
    return { status, output: stdout + stderr };
  }

  /** Runs a command that must succeed, and returns its output. */
  check(command, args) {
    const { status, output } = this.run(command, args);
    assert.equal(status, 0, `${command} ${args.join(' ')}\n${output}`);
    return output;
  }
}

/** Packs the build that is in dist/, and returns the tarball's path. */
export function pack() {
  requireFreshBuild();
  const project = new Project();
  const { files, scripts, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of [...files.filter((entry) => !entry.startsWith('!')), 'LICENSE', 'README.md'])
    cpSync(join(root, name), project.path(name), { recursive: true });
  // `prepare` would rebuild dist/ under the other tests.
  project.write('package.json', JSON.stringify({ ...manifest, files, scripts: { ...scripts, prepare: undefined } }));
  project.check('npm', ['pack']);
  return project.path(`${manifest.name}-${manifest.version}.tgz`);
}
