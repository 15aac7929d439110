import type { Page } from '../../scope/runner.js';
import { holdActFlag } from '../react.js';
import { act, followOtherWaits, pendingActs } from './act.js';
import { beginAttempt, explain, isMissing } from './queries.js';

/** The little that we use of the DOM, whose types the package does without. */
interface Document {
  defaultView: {
    MutationObserver?: new (callback: () => void) => {
      observe(target: Document, options: object): void;
      takeRecords(): void;
      disconnect(): void;
    };
  } | null;
}

const EVERYTHING = { subtree: true, childList: true, attributes: true, characterData: true };

export function findPage(): Page | undefined {
  const { document } = globalThis as { document?: Document };
  const Observer = document?.defaultView?.MutationObserver;
  if (!Observer) return undefined;
  return {
    onTestStart: followOtherWaits,
    onTestEnd: pendingActs,
    suspend() {
      followOtherWaits();
      return holdActFlag();
    },
    act,
    watch(onChange) {
      const observer = new Observer(onChange);
      observer.observe(document, EVERYTHING);
      return { forgetChanges: () => observer.takeRecords(), stop: () => observer.disconnect() };
    },
    beginAttempt,
    explain,
    isMissing,
  };
}
