/**
 * @jest-environment jsdom
 * @vitest-environment jsdom
 */
import { waitForValue } from 'expect-eventually';
import { useVirtualClock } from '../helpers/virtual-clock.js';
import { rowsOf } from './rows.js';

useVirtualClock();

describe('a DOM node', () => {
  function rowsAfter(change) {
    const { body } = document;
    body.innerHTML = `<ul>${'<li class="job">queued</li>'.repeat(200)}</ul><input>`;
    return rowsOf(
      waitForValue(
        ({ attempt }) => (attempt === 2 && change(body), body),
        () => false,
        { maxAttempts: 4 },
      ),
    );
  }

  test.each([
    ['text', (body) => (body.querySelectorAll('li')[120].textContent = 'done'), '…<li class="job">done</li>…'],
    ['a new child', (body) => body.firstChild.insertAdjacentHTML('beforeend', '<li>new</li>'), '+ <li>new</li>'],
    ['a lost child', (body) => body.querySelector('li').remove(), '- <li class="job">queued</li>'],
    ['what was typed', (body) => (body.lastChild.value = 'Ada'), '…<input value="Ada"></input>…'],
  ])('shows the change of %s', async (_, change, row) => {
    expect((await rowsAfter(change))[1]).toBe(`×3 ${row}`);
  });
});
