import type { Config } from '@testing-library/dom';
import { shared } from '../../platform/shared.js';

/** What we use of `@testing-library/dom`. */
export interface Library {
  getConfig(): Config;
  prettyDOM(): string | false;
}

/** The little that we use of the DOM, whose types the package does without. */
export interface Document {
  body?: { firstChild: unknown } | null;
  defaultView: {
    MutationObserver?: new (callback: () => void) => {
      observe(target: Document, options: object): void;
      takeRecords(): void;
      disconnect(): void;
    };
  } | null;
}

const state = shared<{ library?: Library; load?: () => Library }>('testing-library', () => ({}));

export function findDocument(): Document | undefined {
  return (globalThis as { document?: Document }).document;
}

/**
 * The library's `screen` binds to `document` when it is loaded, and a later setup file may be what makes `document`.
 * So `load` is first called when there is one.
 */
export function useLibrary(load: () => Library): void {
  state.load ??= load;
  if (findDocument()) state.library ??= load();
}

export function library(): Library {
  return (state.library ??= state.load!());
}

export function getConfig(): Config {
  return library().getConfig();
}
