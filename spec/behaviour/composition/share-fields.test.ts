import { asClass, asValue, createContainer, override, resolve } from 'tenon-di';
import { describe, expect, it } from 'vitest';

const pick = (from) => from.deps.mailer;

class Base {
  constructor(deps) {
    this.deps = deps;
  }
  rows() {
    return this.deps.db;
  }
}

function both(Signup, options) {
  const app = createContainer({ mailer: asValue('real'), db: asValue([]), signup: asClass(Signup, options) });
  const copy = override(app, { mailer: asValue('fake') }, { share: true });
  return [resolve(app, 'signup'), resolve(copy, 'signup')];
}

describe('with share, a class that keeps its dependencies in a field', () => {
  it.each([
    class ToHelper extends Base {
      sender() {
        return pick(this);
      }
    },
    class InConstructor extends Base {
      sender = pick.bind(undefined, this);
    },
    class Copied extends Base {
      sender() {
        return pick({ ...this });
      }
    },
    class Computed extends Base {
      sender() {
        return this[['de', 'ps'].join('')].mailer;
      }
    },
  ])('gets the fake if it hands on this: $name', (Signup) => {
    expect(both(Signup).map((signup) => signup.sender())).toEqual(['real', 'fake']);
  });

  it('gets the fake if an init function reads the field', () => {
    const init = (signup) => Object.assign(signup, { sender: pick(signup) });
    expect(both(Base, { init }).map(({ sender }) => sender)).toEqual(['real', 'fake']);
  });

  it.each([
    Base,
    class Private {
      #deps;
      constructor(deps) {
        this.#deps = deps;
      }
      rows() {
        return [this.#deps.db, this];
      }
    },
  ])('is shared if no other code is given the field: $name', (Signup) => {
    const [original, borrowed] = both(Signup);
    expect(borrowed).toBe(original);
  });
});
