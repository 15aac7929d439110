import { withoutMocks } from '../platform/builtin.js';
import { shared } from '../platform/shared.js';
import { oneLine } from './print.js';

const FRAME = /^\s+at /;

function framesOf(stack: string | undefined): string[] {
  return (stack ?? '').split('\n').filter((line) => FRAME.test(line) && !line.includes('callLazyMatcher'));
}

/** A line of the user's own code. */
export interface Place {
  frame: string;
  /** A path or a URL. */
  file: string;
  line: number;
}

/** The first frame that is in the user's own code. */
function userLine(frames: string[]): Place | undefined {
  for (const frame of frames) {
    const [, file, line] = /^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (file && !/node_modules|^node:/.test(file)) return { frame, file, line: Number(line) };
  }
  return undefined;
}

/** The line of the user's that threw `error`. */
export function placeOf(error: Error): Place | undefined {
  const { stack, message } = withoutMocks(() => ({ stack: error.stack, message: error.message }));
  // A message may quote another stack.
  return typeof stack === 'string' ? userLine(framesOf(stack.replace(message, ''))) : undefined;
}

export function fileNameOf({ file }: Place): string {
  return oneLine(file.replace(/^.*[/\\]|\?.*$/g, ''));
}

export function isSamePlace(a: Place | undefined, b: Place | undefined): boolean {
  return a?.line === b?.line && a?.file === b?.file;
}

const stamped = shared('stamped-errors', () => new WeakSet<Error>());

/** Where the user called us. It is taken before the first `await`, and formatted only for a failure. */
export class CallSite {
  readonly #holder: { stack?: string | undefined } = {};

  constructor(caller: (...args: never[]) => unknown) {
    (Error as Partial<ErrorConstructor>).captureStackTrace?.(this.#holder, caller);
  }

  get place(): Place | undefined {
    return userLine(framesOf(withoutMocks(() => this.#holder.stack)));
  }

  /** Points the stack of an error of ours here, and next at the line that threw `cause`. */
  stamp<E extends Error>(error: E, cause?: Error): E {
    const frames = framesOf(withoutMocks(() => this.#holder.stack));
    if (frames.length === 0) return error;
    const here = userLine(frames);
    const there = cause && placeOf(cause);
    // A matcher is called through the runner's own frames.
    if (here) frames.splice(0, frames.indexOf(here.frame));
    if (here && there && !isSamePlace(here, there)) frames.splice(1, 0, there.frame);
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
    stamped.add(error);
    return error;
  }

  /** The same for an error made deep inside the package, unless an inner wait has seen to it. */
  adopt(error: Error): void {
    if (!stamped.has(error)) this.stamp(error, error);
  }
}
