// Removes the code that compilers and coverage tools add to a function, to get back the author's text.

// The coverage counters of Istanbul, which Jest uses: `cov_1a().s[0]++;` and `(cov_1a().s[1]++, deps)`.
const COUNTER = /\(?cov_\w{1,20}\(\)\.\w[[\d\]]+\+\+(?:;|,\s*([\w$.#]+)\))|\/\* istanbul ignore next \*\//g;

/** Removes coverage counters. Otherwise a strict check could fail only while coverage is measured. */
export const uninstrumented = (source: string): string =>
  source.includes('cov_') ? source.replace(COUNTER, '$1') : source;

// The start of an async function that was compiled to a generator.
// tsc and esbuild write `(_a) => helper(this, [_a], function* ({ db }) {`. Minifiers rename the helper, so it is
// recognised by its arguments.
// SWC writes `function (_0) { return _async_to_generator(function* ({ db }) {`.
const WRAPPER_START =
  /^(?:[\w$ ]*\(([\w$\s,.]*)\)|([\w$]+)(?= ?=>))\s*(?:=>\s*)?(?:\{\s*return\s+)?(?:(?:[\w$.]+|\(0, ?[\w$.]+\))\((?:this|null|void 0), ?(?:arguments|null|void 0|\[([\w$\s,.]*)\]), ?(?:(?:void 0|Promise), ?(?=function)|(?=function ?\*))|_async_to_generator(?:\._)?\()function ?\*? ?(\(\))?/;
const WRAPPER_END = /\}\)(?:\(\)|\.apply\(this, ?arguments\))?[\s;}]*$/;

const squeeze = (list = ''): string => list.replace(/\s/g, '');

/**
 * Unwraps an async function that was compiled to a generator. The result is the inner function, followed by the end
 * of the wrapper. Any other text is returned unchanged.
 */
export function uncompiled(source: string): string {
  const match = source.includes('function') && WRAPPER_START.exec(source);
  if (!match || !WRAPPER_END.test(source.slice(-200))) return source;
  const [head, list, lone, passed, takesNothing] = match;
  const own = list ?? lone;
  const rest = source.slice(head.length);
  if (takesNothing) return `async function (${own})${rest}`;
  const passesAll = passed === undefined ? source.includes('arguments') : squeeze(passed) === squeeze(own);
  return passesAll ? `async function ${rest}` : source;
}
