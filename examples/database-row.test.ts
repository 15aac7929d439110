import { setTimeout as work } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';
import { like, waitForValue } from 'expect-eventually';

type Invoice = { order_id: number; status: string; total: number | null };

// PGlite is PostgreSQL inside this process. With a server, use a pool from `pg`: the queries are the same.
let db: PGlite;
beforeAll(async () => {
  db = await PGlite.create();
  await db.exec('CREATE TABLE invoices (order_id int PRIMARY KEY, status text NOT NULL, total int)');
}, 60_000);
afterAll(() => db.close());

/** Returns at once. A worker writes the invoice as a draft, and issues it later. */
function enqueueInvoice(orderId: number, prices: number[]) {
  void (async () => {
    await work(20);
    await db.query("INSERT INTO invoices VALUES ($1, 'draft', NULL)", [orderId]);
    const total = prices.reduce((sum, price) => sum + price, 0);
    await work(20);
    await db.query("UPDATE invoices SET status = 'issued', total = $2 WHERE order_id = $1", [orderId, total]);
  })();
}

async function findInvoice(orderId: number): Promise<Invoice | undefined> {
  const { rows } = await db.query<Invoice>('SELECT * FROM invoices WHERE order_id = $1', [orderId]);
  return rows[0];
}

test('a worker writes the invoice of an order', async () => {
  enqueueInvoice(7, [4, 6]);

  // No row, and then a draft, both mean "not yet".
  const invoice = await waitForValue(() => findInvoice(7), like({ status: 'issued' }));

  expect(invoice).toEqual({ order_id: 7, status: 'issued', total: 10 });
});
