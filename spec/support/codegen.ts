import { vi } from 'vitest';

/** Sends every `new Function` to `construct` until the globals are unstubbed, and gives a spy on those calls. */
export function spyOnCodegen(construct: ProxyHandler<FunctionConstructor>['construct'] = Reflect.construct) {
  const spy = vi.fn(construct);
  vi.stubGlobal('Function', new Proxy(Function, { construct: spy }));
  return spy;
}
