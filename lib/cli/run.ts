import { createRequire } from 'node:module';
import { tableOf } from '../api/handle.ts';
import { type Problem, problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { check } from '../inspect/check.ts';
import { formatGraph } from '../inspect/format.ts';
import { printable } from '../inspect/formats/words.ts';
import { graph } from '../inspect/graph.ts';
import { type Call, parseCall, WrongCall } from './call.ts';
import { focus } from './focus.ts';
import { HELP } from './help.ts';
import { type Io, type Output, painterFor, print, toJson } from './io.ts';
import { openContainer } from './open.ts';
import { count, listProblems, paintTree, problemsAsJson } from './report.ts';

type Answer = readonly [status: number, output: Output, text: string];

/** Runs the `tenon` command. Resolves to its exit status once all is written. */
export async function run(argv: readonly string[], io: Io): Promise<number> {
  try {
    const [status, output, text] = await answer(parseCall(argv), io);
    await print(output, text);
    return status;
  } catch (error) {
    await print(io.stderr, `tenon: ${printable((error as Error).message)}`).catch(() => {});
    return error instanceof WrongCall ? 2 : 1;
  }
}

async function answer({ command, files, options }: Call, io: Io): Promise<Answer> {
  if (options.help) return [0, io.stdout, HELP[command ?? 'tenon']];
  if (options.version) return [0, io.stdout, createRequire(import.meta.url)('tenon-di/package.json').version];
  if (!command) return [2, io.stderr, HELP.tenon];
  const [file] = files;
  if (!file || files.length > 1) {
    throw new WrongCall(`${command} takes one file.`, `See tenon ${command} --help.`);
  }
  return (command === 'check' ? checkFile : drawFile)(file, options, io);
}

async function checkFile(file: string, options: Call['options'], { stdout, env }: Io): Promise<Answer> {
  const paint = painterFor(stdout, env);
  let size = 0;
  const problems = await openContainer(file, options.export).then(
    (container) => {
      size = tableOf(container).entries.size;
      return check(container);
    },
    (error) => whyUnloaded(file, error),
  );
  const status = problems.length > 0 ? 1 : 0;
  if (options.json) return [status, stdout, problemsAsJson(problems)];
  const sound = paint('green', `No problems in ${count(size, 'definition')}.`);
  return [status, stdout, status ? listProblems(problems, paint) : sound];
}

async function drawFile(
  file: string,
  options: Call['options'],
  { stdout, stderr, env }: Io,
): Promise<Answer> {
  const whole = await openContainer(file, options.export).then(graph, (error) => whyUnloaded(file, error));
  if (!('nodes' in whole)) return [1, stderr, listProblems(whole, painterFor(stderr, env))];
  const shown = options.focus === undefined ? whole : focus(whole, options.focus);
  const { format = 'tree' } = options;
  const text = format === 'json' ? toJson(shown) : formatGraph(shown, format);
  return [0, stdout, format === 'tree' ? paintTree(text, painterFor(stdout, env)) : text];
}

function whyUnloaded(file: string, error: unknown): readonly Problem[] {
  if (error instanceof WrongCall) throw error;
  if (error instanceof TenonError) return problemsOf(error);
  const reason = error instanceof Error ? error.message : `it threw ${typeOf(error)}.`;
  return [problem('LOAD', [], `${quote(file)}: Making its container failed: ${reason}`)];
}
