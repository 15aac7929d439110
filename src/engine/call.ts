import type { CallSite } from '../errors/call-site.js';
import type { Request } from '../options/settings.js';

/** How a wait was asked for. */
export interface Call extends Request {
  /** The function that the user called. A failure's stack starts at its caller. */
  caller: (...args: never[]) => unknown;
  /** Where the user's call was, for a wait that starts after that call has returned. */
  site?: CallSite | undefined;
  /** Names the wait in a failure that has no `message`. Default: the caller's name. */
  name?: string;
  /** What counts for `expect.assertions`: by default, the assertions of the deciding attempt. */
  counts?: 'one' | 'nothing';
}

export function nameOf({ name, caller }: Call): string {
  return name ?? caller.name;
}
