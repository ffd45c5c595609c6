// The ways in which public code takes its dependencies. Each wants `db` and `log`, and gives them back from `got()`.

const GOT = 'got() { return [this.db, this.log]; }';

export const PARENTS = `
  class Both { constructor({ db, log }) { this.db = db; this.log = log; } ${GOT} }
  class Stored { constructor({ db }) { this.db = db; } ${GOT} }
  class Reading { constructor(opts) { this.db = opts.db; } ${GOT} }
  class Table { constructor(table, { db }) { this.table = table; this.db = db; } ${GOT} }
  class Keeping { constructor(deps) { this.deps = deps; } }
  class Positional { constructor(db, log) { this.db = db; this.log = log; } ${GOT} }
  function Old({ db, log }) { this.db = db; this.log = log; }
  Old.prototype.got = Both.prototype.got;
  function OldReading(opts) { this.db = opts.db; this.log = opts.log; }
  OldReading.prototype.got = Both.prototype.got;
  function OldPositional(db, log) { this.db = db; this.log = log; }
  OldPositional.prototype.got = Both.prototype.got;
  const giving = (db, log) => ({ got: () => [db, log] });
  const timed = (Base) => class extends Base { constructor(...args) { super(...args); this.at = 0; } };
  const traced = (make) => (...args) => make(...args);
`;

const classOf = (body: string, parent = '') => `class ${parent && `extends ${parent}`} { ${body} ${GOT} }`;

/** These raise no alarm, as written or minified. */
export const COMMON = {
  'a destructuring class': 'Both',
  'a destructuring factory': '({ db, log }) => giving(db, log)',
  'a destructuring async factory': 'async ({ db, log }) => giving(await db, log)',
  'an async declaration':
    '(() => { async function make({ db, log }) { return giving(db, log); } return make; })()',
  'an async method': '({ async make({ db, log }) { return giving(db, log); } }).make',
  'a pattern with defaults': "({ db, log = 'none', retries = 3 }) => giving(db, retries && log)",
  'a pattern that has a default': '({ db, log } = {}) => giving(db, log)',
  'an async pattern that has a default': 'async ({ db, log } = {}) => giving(db, log)',
  'reads of opts': classOf("constructor(opts) { this.db = opts.db; this.log = opts['log']; }"),
  'reads with no semicolons': classOf(
    'constructor (opts) {\n if (!this) this.no = 1\n this.db = opts.db\n this.log = opts.log\n }',
  ),
  'reads beside a closure': classOf(
    'constructor(opts) { this.db = opts.db; this.ids = (rows) => rows.map((row) => row.id); this.log = opts.log; }',
  ),
  'reads after a guard': classOf(
    "constructor(opts) { if (!opts.db) throw new Error('no db'); this.db = opts.db; this.log = opts.log; }",
  ),
  'reads after a guard on the object': classOf(
    "constructor(opts) { if (!opts) throw new Error('none'); this.db = opts.db; this.log = opts.log; }",
  ),
  'optional reads': classOf('constructor(opts) { this.db = opts?.db; this.log = opts?.log; }'),
  'reads into a literal': classOf(
    'constructor(opts) { Object.assign(this, { db: opts.db, log: opts.log }); }',
  ),
  'unpacking in the body': '(deps) => { const { db, log } = deps; return giving(db, log); }',
  'unpacking into fields': classOf('constructor(deps) { ({ db: this.db, log: this.log } = deps); }'),
  'reads around an await':
    'async (opts) => { const { log } = opts; await log; return giving(opts.db, log); }',
  'reads in a closure': '(cradle) => ({ got: () => [cradle.db, cradle.log] })',
  'a kept object':
    'class { constructor(deps) { this.deps = deps; } got() { return [this.deps.db, this.deps.log]; } }',
  'a kept object in a query':
    'class { constructor(deps) { this.deps = deps; } got() { return { with: [this.deps.db, this.deps.log] }.with; } }',
  'a private object':
    'class { #deps; constructor(deps) { this.#deps = deps; } got() { const { db, log } = this.#deps; return [db, log]; } }',
  'an object that the parent keeps':
    'class extends Keeping { got() { return [this.deps.db, this.deps.log]; } }',
  'a bare subclass': 'class extends Both {}',
  'a subclass with a field': 'class extends Both { count = 0; }',
  'a mixin': 'timed(Both)',
  'super(opts)': classOf('constructor(opts) { super(opts); this.log = opts.log; }', 'Stored'),
  'super(opts) to a reader': classOf('constructor(opts) { super(opts); this.log = opts.log; }', 'Reading'),
  'super(name, opts)': classOf("constructor(opts) { super('users', opts); this.log = opts.log; }", 'Table'),
  'super({ db })': classOf('constructor({ db, log }) { super({ db }); this.log = log; }', 'Stored'),
  'super(...arguments)': classOf('constructor({ log }) { super(...arguments); this.log = log; }', 'Stored'),
  'super(...arguments) to a reader': classOf(
    'constructor({ log }) { super(...arguments); this.log = log; }',
    'Reading',
  ),
  'super(arguments[0])': classOf('constructor({ log }) { super(arguments[0]); this.log = log; }', 'Stored'),
  'super(rest)': classOf('constructor({ log, ...rest }) { super(rest); this.log = log; }', 'Stored'),
  'forwarding three deep': classOf(
    'constructor(opts) { super(opts); }',
    `(${classOf('constructor({ log, ...rest }) { super(rest); this.log = log; }', '(class extends Stored {})')})`,
  ),
  'a destructuring function as the parent': 'class extends Old {}',
  'a reading function as the parent': 'class extends OldReading {}',
  'a subclass of EventEmitter': classOf(
    'constructor({ db, log }) { super(); this.db = db; this.log = log; }',
    'EventEmitter',
  ),
};

/** These raise no alarm as written, but a minifier renames them. */
export const POSITIONAL = {
  'a positional class': 'Positional',
  'a positional factory': '(db, log) => giving(db, log)',
  'a positional async factory': 'async (db, log) => giving(await db, log)',
  'a positional default': "(db, log = 'none') => giving(db, log)",
  'an async positional default': "async (db, log = 'none') => giving(db, log)",
  'a lone name': "(db) => giving(db, 'log')",
  'a positional parent': 'class extends Positional {}',
  'a parent with more parameters': 'class extends Positional { constructor(db) { super(...arguments); } }',
};

export const RARE = {
  'a copy': classOf('constructor(opts) { Object.assign(this, opts); }'),
  'a spread to the parent': 'class extends Both { constructor(opts) { super({ ...opts }); } }',
  'a rest that is read': '({ log, ...rest }) => giving(rest.db, log)',
  'an alias': '(opts) => { const all = opts; return giving(all.db, all.log); }',
  'computed names': "(opts) => giving(...['db', 'log'].map((name) => opts[name]))",
  'a default object': '(opts = {}) => giving(opts.db, opts.log)',
  'an old default object': 'function (opts) { opts = opts || {}; return giving(opts.db, opts.log); }',
  'bare arguments': 'function () { return giving(arguments[0].db, arguments[0].log); }',
  'a wrapper': 'traced(({ db, log }) => giving(db, log))',
  'a bound factory': '(({ db, log }) => giving(db, log)).bind(null)',
  'a factory of a class': '(opts) => new Both(opts)',
  'a positional function as the parent': 'class extends OldPositional {}',
  'a pattern whose parent keeps the object':
    'class extends Keeping { constructor({ log }) { super(...arguments); } got() { return [this.deps.db, this.deps.log]; } }',
};
