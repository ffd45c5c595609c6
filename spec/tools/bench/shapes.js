// Large inputs of unusual shapes, whose cost must still grow in step with their size.
import assert from 'node:assert/strict';
import {
  asExternal,
  asFunction,
  asInput,
  asValue,
  check,
  createContainer,
  createScope,
  lazy,
  merge,
  register,
  resolve,
} from 'tenon-di';

const list = (size, item) => Array.from({ length: size }, (_, at) => item(at));
const record = (size, prefix, value) => Object.fromEntries(list(size, (at) => [`${prefix}${at}`, value(at)]));

/** Each `prepare(size)` gives the work to time, which checks its own result. It is run at `size` and at ten times that. */
export const shapes = {
  forgotten: {
    title: '`check`, services that need one forgotten name',
    size: 90,
    prepare(size) {
      const app = createContainer(
        record(size, 'orderService', () => asFunction(({ auditLogService }) => auditLogService)),
      );
      return () => assert.equal(check(app)[0].code, 'MISSING');
    },
  },
  shared: {
    title: '`merge`, levels of two equal values whose parts are shared',
    size: 5,
    prepare(size) {
      const nest = () => list(size, String).reduce((part) => ({ left: part, right: part }), {});
      const [one, other] = [nest(), nest()].map((tree) => createContainer({ tree: asValue(tree) }));
      return () => assert(resolve(merge(one, other), 'tree').left);
    },
  },
  inputs: {
    title: '`createScope`, inputs',
    size: 100,
    prepare(size) {
      const app = createContainer(record(size, 'input', () => asInput()));
      const inputs = record(size, 'input', (at) => at);
      const open = () => assert.equal(resolve(createScope(app, inputs), `input${size - 1}`), size - 1);
      // The first scope also pays for planning.
      open();
      return open;
    },
  },
  externals: {
    title: '`merge`, externals of one name',
    size: 160,
    prepare(size) {
      const mailer = record(size, 'send', () => String);
      const parts = Object.keys(mailer).map((method) =>
        createContainer({ mailer: asExternal({ interface: { methods: [method] } }) }),
      );
      return () =>
        assert.equal(resolve(register(merge(...parts), { mailer: asValue(mailer) }), 'mailer'), mailer);
    },
  },
  lazies: {
    title: '`resolve`, lazies in one value',
    size: 2000,
    prepare(size) {
      const values = record(size, 'value', (at) => asValue(at));
      const getters = list(size, (at) => lazy(`#value${at}`));
      return () => {
        const app = createContainer({ ...values, all: asFunction((all) => all, { args: [getters] }) });
        assert.equal(resolve(app, 'all').at(-1)(), size - 1);
      };
    },
  },
};
