/**
 * @jest-environment jsdom
 * @vitest-environment jsdom
 */
// In a project, this entry goes among the setup files.
import 'expect-eventually/testing-library';
import { fireEvent, render, screen } from '@testing-library/react';
import { assertEventually, expectEventually } from 'expect-eventually';
import { createElement, useState } from 'react';

/** Shows a progress bar while it saves, and then "Saved". */
function SaveButton() {
  const [step, setStep] = useState('idle');
  const save = () => {
    setStep('saving');
    setTimeout(() => setStep('saved'), 30);
  };
  if (step === 'idle') return createElement('button', { onClick: save }, 'Save');
  return step === 'saving' ? createElement('progress') : createElement('p', null, 'Saved');
}

test('a click on Save ends in "Saved"', async () => {
  render(createElement(SaveButton));
  fireEvent.click(screen.getByRole('button', { name: 'Save' }));

  // "No progress bar" is also true before the page has rendered, so first wait for the bar.
  await assertEventually(() => screen.getByRole('progressbar'));
  await expectEventually(() => screen.queryByRole('progressbar')).toBeNull();
  await assertEventually(() => screen.getByText('Saved'));
});
