import { expect, it } from 'vitest';
import { ROOT, run, succeed } from '../package/run.ts';

const main = (example: string) => [process.execPath, `examples/${example}/main.js`];

it('runs the config-file example, with and without its production file', async () => {
  expect(await succeed(ROOT, main('config-file'))).toBe(
    'connected to localhost:1025\nshop@example.com → customer@example.com: Your order has shipped\ndisconnected\n',
  );
  const { stdout } = await run(ROOT, [...main('config-file'), 'production'], {
    env: { SMTP_HOST: 'mail.test' },
  });
  expect(stdout).toContain('connected to mail.test:1025');
});

it('runs the auto-load example', async () => {
  expect(await succeed(ROOT, main('auto-load'))).toBe(
    'loaded basket, cashRegister, priceList, priceOf\ntea: 4\ntea and cake: 10\n',
  );
});
