import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { INPUT } from './design.js';

/** Makes a function that checks one object graph against the design, and gives its short-lived instances. */
function inspector(app) {
  const services = new Map([...app.services, app.transaction].map((service) => [service.name, service]));
  const singletons = new Map();
  const earlier = new Set();
  return (top, instance, input) => {
    const own = new Map();
    const visit = (service, value) => {
      const { name, lifetime, Class, needs } = service;
      assert(value instanceof Class, `${name} is not an instance of its class`);
      const known = lifetime === 'singleton' ? singletons : own;
      if (known.has(name)) return assert(known.get(name) === value, `${name} is not shared`);
      assert(!earlier.has(value), `${name} is left over from an earlier resolution`);
      earlier.add(value);
      known.set(name, value);
      for (const need of needs) {
        if (need === INPUT) assert(value[need]?.id === input.id, `${name} has the wrong input`);
        else visit(services.get(need), value[need]);
      }
    };
    visit(top, instance);
    return [...own].map(([name, value]) => ({ ...services.get(name), value }));
  };
}

function assertDisposed(built, times) {
  for (const { name, disposer, value } of built) {
    if (disposer)
      assert(value.disposed === times, `${name} was disposed ${value.disposed} times, not ${times}`);
    if (disposer === 'end' && times > 0) assert(value.failed === false, `${name} was not committed`);
  }
}

async function verifyRequests(app, subject, inspect) {
  for (const route of app.routes) {
    // Two requests are open at once, so that an input or an instance kept in the wrong place shows.
    const inputs = [{ id: 2 * route.index }, { id: 2 * route.index + 1 }];
    const handed = await Promise.all(inputs.map(() => subject.begin?.()));
    const scopes = inputs.map((input, at) => subject.open(input, handed[at]));
    const tops = await Promise.all(scopes.map((scope) => subject.get(scope, route)));
    for (const [at, scope] of scopes.entries()) {
      const built = inspect(route, tops[at], inputs[at]);
      assertDisposed(built, 0);
      // An async disposer now takes long enough to show a disposal that is not awaited.
      for (const { value } of built) if ('pause' in value) value.pause = setTimeout(1);
      await handed[at]?.end(false);
      await subject.close?.(scope);
      assertDisposed(built, 1);
    }
  }
}

/** Throws unless `subject` builds the designed graph: classes, sharing, isolation, the input and disposal. */
export async function verify(app, subject, { shape }) {
  const inspect = inspector(app);
  const atRoot = shape.lifetime === 'transient' ? [...app.singletons, ...app.routes] : app.singletons;
  for (const service of [...atRoot, ...atRoot]) inspect(service, subject.resolve(service));
  if (shape.lifetime === 'scoped') await verifyRequests(app, subject, inspect);
  if (shape.events) {
    const before = subject.heard();
    const scope = subject.open({ id: 0 });
    await subject.get(scope, app.routes[0]);
    assert(subject.heard() - before >= app.trees[0].length, 'a service was built without an event');
    await subject.close(scope);
  }
  if (shape.needs) {
    const request = async () => subject.get(subject.open({ id: 'text' }), app.routes[0]);
    await assert.rejects(request, 'a malformed input was accepted');
  }
}
