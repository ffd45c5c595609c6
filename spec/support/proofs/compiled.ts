// Runs only in the project `compiled`, and fails if that has stopped running generated code.
import { asFunction, createContainer, resolve } from 'tenon-di';
import { expect, it } from 'vitest';

it('builds a service by generated code at its first use', () => {
  const app = createContainer({ stack: asFunction(() => new Error().stack, { lifetime: 'transient' }) });
  expect(resolve(app, 'stack').split('\n')[2]).toMatch(/eval at toFunction/);
});
