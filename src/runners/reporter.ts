import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkOptionNames } from '../options/names.js';
import { plural } from '../report/print.js';
import { requireBoolean, wrongValue } from '../report/usage.js';
import { summarise } from './summary.js';
import { TALLY, type Tally } from './tally.js';

interface ReporterOptions {
  /** The share of its time after which a wait that passed is close to its limit. Default: 0.5. */
  threshold?: number;
  /** Whether such a wait fails the run. */
  strict?: boolean;
}

/** What we use of the object that Vitest gives a reporter. */
interface Vitest {
  config: { root: string; mergeReports?: string };
  logger: { log(text: string): void };
  provide(key: never, value: never): void;
}

function readReporterOptions(options: unknown): Required<ReporterOptions> {
  const { threshold = 0.5, strict = false } = checkOptionNames(options, ['threshold', 'strict']);
  if (typeof threshold !== 'number' || !(threshold >= 0 && threshold <= 1)) {
    const Kind = typeof threshold === 'number' ? RangeError : undefined;
    throw wrongValue('Option "threshold"', 'a number from 0 to 1, such as 0.5', threshold, Kind);
  }
  return { threshold, strict: requireBoolean('Option "strict"', strict) };
}

/** A frame has a path, a file URL, or in a browser the address of Vite's server. */
function nameFile(root: string, file: string): string {
  const path = file.startsWith('file:') ? fileURLToPath(file) : file.replace(/^https?:\/\/[^/]+(\/@fs)?|\?.*$/g, '');
  return isAbsolute(path) ? relative(root, path) : path;
}

const NO_SHARD = 'If there were waits, give each shard this reporter too, beside "blob".';

/**
 * Names the waits that passed close to their limit, in Jest and in Vitest.
 *
 * @example
 * reporters: ['default', ['expect-eventually/reporter', { threshold: 0.8, strict: true }]]
 */
export class Reporter {
  readonly #options: Required<ReporterOptions>;
  #root: string;
  #vitest: Vitest | undefined;
  #folder: string | undefined;
  #error: Error | undefined;

  /** As Vitest calls it. */
  constructor(options?: ReporterOptions);
  /** As Jest calls it. */
  constructor(config: { rootDir: string }, options: ReporterOptions | undefined, context?: unknown);
  constructor(...args: unknown[]) {
    const isJest = args.length > 1;
    this.#options = readReporterOptions(args[isJest ? 1 : 0]);
    this.#root = isJest ? (args[0] as { rootDir: string }).rootDir : '';
  }

  // Vitest calls these two.

  onInit(vitest: Vitest): void {
    this.#vitest = vitest;
    this.#root = vitest.config.root;
    vitest.provide(TALLY as never, true as never);
  }

  onTestRunEnd(files: readonly { meta?(): object }[]): void {
    // Vitest 3.0 has it only on the file's task.
    const metas = files.map((file) => file.meta?.() ?? (file as { task: { meta: object } }).task.meta);
    const tallies = metas.flatMap((meta) => (meta as { [TALLY]?: Tally })[TALLY] ?? []);
    const hint = this.#vitest?.config.mergeReports && tallies.length === 0 ? `${NO_SHARD}\n` : '';
    this.#vitest?.logger.log(this.#report(tallies) + hint);
    if (this.#error) process.exitCode = 1;
  }

  // Jest calls these three.

  onRunStart(): void {
    this.#folder = process.env[TALLY] = mkdtempSync(join(tmpdir(), 'expect-eventually-'));
    process.once('exit', this.#removeFolder);
  }

  onRunComplete(): void {
    const folder = this.#folder;
    // With `bail`, Jest may say this twice.
    if (!folder) return;
    const tallies = readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')) as Tally);
    this.#removeFolder();
    process.stderr.write(`\n${this.#report(tallies)}\n`);
  }

  getLastError(): Error | undefined {
    return this.#error;
  }

  readonly #removeFolder = (): void => {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
    this.#folder = undefined;
    Reflect.deleteProperty(process.env, TALLY);
    process.off('exit', this.#removeFolder);
  };

  #report(tallies: Tally[]): string {
    const { threshold, strict } = this.#options;
    const { text, close } = summarise(tallies, threshold, (file) => nameFile(this.#root, file));
    const verdict = `The run fails: "strict" is set, and ${plural(close, 'wait')} came close to failing.`;
    this.#error = strict && close > 0 ? new Error(verdict) : undefined;
    return this.#error ? `${text}\n\n${verdict}\n` : `${text}\n`;
  }
}
