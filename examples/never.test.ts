import { setTimeout as work } from 'node:timers/promises';
import { assertReceive, createMailbox, like, refuteReceive } from 'expect-eventually';

type Reader = { name: string; isSubscribed: boolean };

/** Returns at once, and sends the mails one after another. */
function sendNewsletter(readers: Reader[], send: (mail: { to: string; subject: string }) => void) {
  void (async () => {
    for (const { name, isSubscribed } of readers) {
      await work(10);
      if (isSubscribed) send({ to: name, subject: 'News' });
    }
  })();
}

test('a reader who has unsubscribed gets no mail', async () => {
  const mails = createMailbox<{ to: string; subject: string }>();
  const ada = { name: 'ada', isSubscribed: false };
  const bob = { name: 'bob', isSubscribed: true };
  sendNewsletter([ada, bob], mails.send);

  await assertReceive(mails, like({ to: 'bob' })); // the work has got past Ada
  await refuteReceive(mails, like({ to: 'ada' }));
});
