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
    if (here && there && here.place !== there.place) frames.splice(frames.indexOf(here.frame) + 1, 0, there.frame);
    error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
    return error;
  }
}
