// Runs only in the project `no-eval`, and fails if that no longer meets a host that forbids code generation.
import { asFunction, createContainer, resolve } from 'tenon-di';
import { expect, it, onTestFinished, vi } from 'vitest';
import { spyOnCodegen } from '../codegen.ts';

it('asks for generated code at the first use of a service, and is refused', () => {
  const construct = spyOnCodegen();
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(resolve(createContainer({ one: asFunction(() => 1, { lifetime: 'transient' }) }), 'one')).toBe(1);
  expect(construct.mock.results).toEqual([{ type: 'throw', value: expect.any(EvalError) }]);
});
