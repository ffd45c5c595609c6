// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are JavaScript source
import fc from 'fast-check';

const pick = fc.constantFrom<string[]>;
const join = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));
const maybe = (part: fc.Arbitrary<string>) => fc.oneof(fc.constant(''), part);
const several = (part: fc.Arbitrary<string>, separator: string) =>
  fc.array(part, { maxLength: 4 }).map((all) => all.join(separator));

const gap = fc.oneof(
  { weight: 3, arbitrary: pick('', ' ') },
  pick('\n', '\r\n', '\u2028', "/* ' ) } */", '// " ( { constructor(no) {\n', '/*\n*/', '/**/'),
);
const binding = join(
  pick('a', 'db', '$', '_', 'café', 'async', 'of', 'get', '\\u0062'),
  fc.nat(999).map(String),
);
const key = fc.oneof(
  binding,
  pick(
    'db',
    'class',
    'constructor',
    '__proto__',
    "'a.b'",
    '"x, y"',
    "'}'",
    "''",
    '0',
    '1.5',
    '[k]',
    '[`${k}`]',
  ),
);

const expression = fc.letrec<{ any: string }>((tie) => ({
  any: fc.oneof(
    { maxDepth: 3 },
    pick(
      ...['1', '1.', '.5', '1e-3', 'x', 'x.in', 'x?.typeof', 'x.constructor', 'x++', 'x?.[0]', 'x?.(/[)]/)'],
      ...[
        "')'",
        '"\\", y"',
        "'constructor(no) {'",
        '`}`',
        '`\\${`',
        '`$`',
        '/[/)]/g',
        "/'/",
        '/\\/,y/',
        '/=/',
      ],
    ),
    join('(', tie('any'), gap, ')'),
    join('(', tie('any'), ')', pick(' / ', ' + ', ' < ', ' in ', ' == '), gap, tie('any')),
    join(
      pick('x / ', 'x.if(y) / ', 'x.return / ', '1. / ', '`` / ', 'x[0] / ', 'typeof ', 'y = '),
      tie('any'),
    ),
    join('`,${', tie('any'), '})${', tie('any'), '}`'),
    join('[', tie('any'), ', ...', tie('any'), ']'),
    join('({ constructor(no) {}, y: ', tie('any'), ' })'),
    join('((y, z = 1) => ', tie('any'), ')'),
    join('function constructor(no) { if (y) /[}]/.test(y); return ', tie('any'), ' }'),
    join('class { constructor(no) {} y = ', tie('any'), ' }'),
  ),
})).any;

const initial = maybe(join(gap, '=', gap, expression));
const target = fc.oneof(binding, join('{ inner: ', binding, initial, '}'), join('[', binding, initial, ']'));
const entry = join(gap, fc.oneof(binding, join(key, gap, ':', gap, target)), initial, gap);
const list = (item: fc.Arbitrary<string>) =>
  fc.oneof(several(item, ','), join(item, ',', gap), join(maybe(join(item, ',')), '...', binding, gap));
const pattern = join('{', list(entry), '}');
const parameter = join(gap, fc.oneof(binding, pattern, join('[', binding, ']')), initial, gap);
const parameters = join('(', list(parameter), ')');

export const functions = fc.oneof(
  join('(', pick('function', 'function f', 'async function* f', 'function*'), gap, parameters, '{})'),
  join('(', pick('', 'async', 'async '), parameters, '=> x)'),
  join('(', pick('', 'async '), binding, ' => (y) => x)'),
  join(
    '({',
    pick('', 'async ', '*'),
    fc.oneof(key, pick('async', 'function', '[f(y => y)]')),
    gap,
    parameters,
    '{} })',
  ),
);

const member = fc.oneof(
  join(pick('x', 'static x', '#x', "'y'", '[constructor]'), initial, pick(';', '\n', ';\n')),
  join(
    pick('run', 'static constructor', 'static async *constructor', "['constructor']"),
    parameters,
    '{}',
    gap,
  ),
  join('static { y = ', expression, ' }', gap),
);
const body = pick(
  '',
  'super()',
  'super(1, ...arguments)',
  'super(...arguments), this.x = 1',
  'var t; super(...arguments)',
  'super(...args); this.args = args',
  'super(...args, 1)',
  'super(...args.slice(1))',
);
const header = pick('constructor', "'constructor'", '"constructor"', '\\u0063onstructor');
const heritage = pick(
  'B',
  'a.class',
  'mix(class { constructor(no) {} })',
  'class { constructor(no) {} }',
  '{ B }.B',
);
const classOf = (head: fc.Arbitrary<string>, own: fc.Arbitrary<string>) =>
  join(
    '(class',
    pick('', ' A'),
    head,
    gap,
    '{',
    gap,
    several(member, ''),
    maybe(own),
    several(member, ''),
    '})',
  );

export const classes = fc.oneof(
  classOf(pick(''), join(header, gap, parameters, gap, '{}')),
  classOf(
    join(' extends ', heritage),
    join(header, fc.oneof(parameters, pick('()', '(...args)')), '{', body, '}'),
  ),
);

/** Pieces that steer the scanner, for splicing into programs. */
export const fragment = pick(
  ...'( ) [ ] { } / \\ \' " ` ${ /* */ // , = : ; . ... => * ++ <!-- --> 1 x'.split(' '),
  ...'class extends static async get function new constructor super arguments await of if'
    .split(' ')
    .map((word) => ` ${word} `),
  '\n',
);

/** The programs, with one or two pieces spliced in. */
export const mutated = (programs: fc.Arbitrary<string>, pieces: fc.Arbitrary<string>) =>
  fc
    .tuple(programs, fc.array(fc.tuple(fc.nat(), fc.nat(2), pieces), { minLength: 1, maxLength: 2 }))
    .map(([program, edits]) =>
      edits.reduce((text, [place, cut, piece]) => {
        const at = place % text.length;
        return text.slice(0, at) + piece + text.slice(at + cut);
      }, program),
    );
