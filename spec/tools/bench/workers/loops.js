/** Every result lands here, where the engine must assume it is read, so no construction can be optimised away. */
export const results = new Array(64).fill(null);

const ROTATION = 8;
const spreadOver = (routes) =>
  Array.from({ length: ROTATION }, (_, at) => routes[Math.floor((at * routes.length) / ROTATION)]);

function rotate(services, { resolve }) {
  return (count) => {
    for (let done = 0, at = 0; done < count; done++) {
      results[done & 63] = resolve(services[at]);
      if (++at === services.length) at = 0;
    }
  };
}

function endedByScope(routes, { open, get, close }) {
  return async (count) => {
    for (let id = 0; id < count; id++) {
      const scope = open({ id });
      results[id & 63] = await get(scope, routes[id % ROTATION]);
      await close(scope);
    }
  };
}

function endedByCaller(routes, { begin, open, get, close }) {
  return async (count) => {
    for (let id = 0; id < count; id++) {
      const transaction = await begin();
      const scope = open({ id }, transaction);
      results[id & 63] = get(scope, routes[id % ROTATION]);
      await transaction.end(false);
      if (close) await close(scope);
    }
  };
}

/** Each makes a function that does one piece of work `count` times. */
export const loops = {
  singletons: (app, subject) => rotate(app.singletons, subject),
  trees: (app, subject) => rotate(app.routes, subject),

  requests(app, { open, get, close }) {
    const routes = spreadOver(app.routes);
    return async (count) => {
      for (let id = 0; id < count; id++) {
        const scope = open({ id });
        results[id & 63] = get(scope, routes[id % ROTATION]);
        await close(scope);
      }
    };
  },

  transactions: (app, subject) =>
    (subject.begin ? endedByCaller : endedByScope)(spreadOver(app.routes), subject),

  emptyScopes:
    (_app, { open, close }) =>
    async (count) => {
      for (let id = 0; id < count; id++) {
        const scope = open({ id });
        results[id & 63] = scope;
        await close(scope);
      }
    },
};
