import type { Config } from '@testing-library/dom';
import { isError } from '../../platform/kinds.js';
import { shared } from '../../platform/shared.js';
import { noteIfDetached } from '../../report/built-ins.js';
import { paragraphs } from '../../report/print.js';
import { mayBeInAttempt } from '../../scope/attempt-scope.js';
import { getConfig } from './library.js';

type Describe = Config['getElementError'];

/** What `waitFor` sets to keep `getByRole` from listing every role of the page. It has no public form. */
type Settings = Config & { _disableExpensiveErrorDiagnostics?: boolean };

const state = shared('queries', () => ({
  attempts: 0,
  restore: (): void => undefined,
  /** For the error of each missed query, what the configured `getElementError` would have returned. */
  fullErrors: new WeakMap<Error, () => unknown>(),
}));

function deferring(describe: Describe): Describe {
  return function missedQuery(message, container) {
    // With no message, it is asked for one of several matches.
    if (message === null || !mayBeInAttempt()) return describe(message, container);
    const error = Object.assign(new Error(message), { name: 'TestingLibraryElementError' });
    state.fullErrors.set(error, () => describe(paragraphs(message, noteIfDetached(container)), container));
    return error;
  };
}

function putOffDiagnostics(): () => void {
  const { getElementError } = getConfig();
  const cheap = deferring(getElementError);
  Object.assign(getConfig(), { getElementError: cheap });
  return () => {
    // `configure` may have replaced the object, or the function.
    const config: Settings = getConfig();
    config._disableExpensiveErrorDiagnostics = false;
    if (config.getElementError === cheap) config.getElementError = getElementError;
  };
}

export function beginAttempt(): () => void {
  if (state.attempts++ === 0) state.restore = putOffDiagnostics();
  (getConfig() as Settings)._disableExpensiveErrorDiagnostics = true;
  return () => {
    if (--state.attempts === 0) state.restore();
  };
}

export function explain(error: unknown): void {
  if (!isError(error)) return;
  const full = state.fullErrors.get(error)?.();
  state.fullErrors.delete(error);
  if (!isError(full)) return;
  const { message, stack = '' } = error;
  Object.assign(error, { message: full.message, stack: stack.replace(message, () => full.message) });
}

/** `within(null)` */
export function isMissing({ message }: Error): boolean {
  return /^Expected container to be an Element.* but got (null|undefined)\.$/.test(message);
}
