import type { Page } from '../../scope/runner.js';
import { holdActFlag } from '../react.js';
import { findDocument, library } from './library.js';
import { beginAttempt, explain, isMissing } from './queries.js';
import { act, followOtherWaits, pendingActs, render, settle } from './rendering.js';

const EVERYTHING = { subtree: true, childList: true, attributes: true, characterData: true };

export function findPage(): Page | undefined {
  const document = findDocument();
  const Observer = document?.defaultView?.MutationObserver;
  if (!Observer) return undefined;
  return {
    onTestStart: followOtherWaits,
    pendingActs,
    suspend() {
      followOtherWaits();
      return holdActFlag();
    },
    act,
    render,
    settle,
    watch(onChange) {
      const observer = new Observer(onChange);
      observer.observe(document, EVERYTHING);
      return { forgetChanges: () => observer.takeRecords(), stop: () => observer.disconnect() };
    },
    beginAttempt,
    explain,
    isMissing,
    print: () => (document.body?.firstChild ? String(library().prettyDOM()) : undefined),
  };
}
