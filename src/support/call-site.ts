const FRAME = /^\s+at /;

function framesOf(stack: string | undefined): string[] {
  return (stack ?? '').split('\n').filter((line) => FRAME.test(line));
}

/** The file and line of the first frame that is in the user's own code. */
function userLine(frames: string[]): { frame: string; place: string } | undefined {
  for (const frame of frames) {
    const place = /([^\s(]+:\d+):\d+\)?$/.exec(frame)?.[1];
    if (place && !/node_modules|^node:/.test(place)) return { frame, place };
  }
  return undefined;
}

const stamped = new WeakSet<Error>();

/** Where the user called us. It is taken before the first `await`, and formatted only for a failure. */
export class CallSite {
  readonly #holder: { stack?: string | undefined } = {};

  constructor(caller: (...args: never[]) => unknown) {
    (Error as Partial<ErrorConstructor>).captureStackTrace?.(this.#holder, caller);
  }

  /** Points the stack of an error of ours here, and next at the line that threw `cause`. */
  stamp<E extends Error>(error: E, cause?: Error): E {
    const frames = framesOf(this.#holder.stack);
    if (frames.length === 0) return error;
    const here = userLine(frames);
    const there = userLine(framesOf(cause?.stack?.replace(cause.message, '')));
    // A matcher is called through the runner's own frames.
    if (here) frames.splice(0, frames.indexOf(here.frame));
    if (here && there && here.place !== there.place) frames.splice(1, 0, there.frame);
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
    stamped.add(error);
    return error;
  }

  /** The same for an error made deep inside the package, unless an inner wait has seen to it. */
  adopt(error: Error): void {
    if (!stamped.has(error)) this.stamp(error, error);
  }
}
