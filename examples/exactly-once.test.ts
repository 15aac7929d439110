import { like } from 'expect-eventually';
import { startHttpStub } from 'expect-eventually/http';

type Order = { id: number; total: number };

/** A queue may deliver an order twice. This consumer charges for it once, and not at all if it is free. */
async function consume(deliveries: Order[], paymentService: string) {
  const charged = new Set<number>();
  for (const order of deliveries) {
    if (order.total === 0 || charged.has(order.id)) continue;
    charged.add(order.id);
    await fetch(`${paymentService}/charges`, { method: 'POST', body: JSON.stringify(order) });
  }
}

test('an order that is delivered twice is charged exactly once', async () => {
  const payments = await startHttpStub();
  payments.expectOnce('POST', '/charges', undefined, { when: like({ json: { id: 1 } }) });
  payments.expectOnce('POST', '/charges', undefined, { when: like({ json: { id: 2 } }) });
  const tea = { id: 1, total: 4 };
  const cake = { id: 2, total: 6 };

  void consume([tea, cake, tea], payments.url);

  // Waits for both charges, and then watches for a third.
  await payments.verify();
});

test('a free order is never charged', async () => {
  const payments = await startHttpStub();
  payments.expect('POST', '/charges', undefined, { times: 0 });

  void consume([{ id: 3, total: 0 }], payments.url);

  await payments.verify();
});
