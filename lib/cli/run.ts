// Runs one call of the command: chooses the text to print, the stream and the exit status.
import { createRequire } from 'node:module';
import { problem, problemsOf, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { formatGraph, withoutLooseEdges } from '../inspect/format.ts';
import { toTree } from '../inspect/formats/tree.ts';
import { printable } from '../inspect/formats/words.ts';
import { graph } from '../inspect/graph.ts';
import { type CommandCall, parseCall, WrongCall } from './call.ts';
import { type CheckReport, examine } from './examine.ts';
import { focus } from './focus.ts';
import { HELP } from './help.ts';
import { type Io, type Output, painterFor, print, toJson } from './io.ts';
import { openContainer } from './open.ts';
import { toPage } from './page.ts';
import { reportAsJson, reportAsText } from './report.ts';

type Answer = readonly [status: number, output: Output, text: string];

/** Runs the `tenon` command. Resolves to its exit status once all is written. */
export async function runCommand(argv: readonly string[], io: Io): Promise<number> {
  try {
    const [status, output, text] = await answer(parseCall(argv), io);
    await print(output, text);
    return status;
  } catch (error) {
    await print(io.stderr, `tenon: ${printable((error as Error).message)}`).catch(() => {});
    return error instanceof WrongCall ? 2 : 1;
  }
}

async function answer({ command, files, options }: CommandCall, io: Io): Promise<Answer> {
  if (options.help) return [0, io.stdout, HELP[command ?? 'tenon']];
  if (options.version) return [0, io.stdout, createRequire(import.meta.url)('tenon-di/package.json').version];
  if (!command) return [2, io.stderr, HELP.tenon];
  const [file] = files;
  if (!file || files.length > 1) {
    throw new WrongCall(`${command} takes one file.`, `See tenon ${command} --help.`);
  }
  return (command === 'check' ? checkFile : drawFile)(file, options, io);
}

async function checkFile(
  file: string,
  options: CommandCall['options'],
  { stdout, env }: Io,
): Promise<Answer> {
  const report = await openContainer(file, options.export).then(
    (container) => examine(container, options.strict),
    (error) => whyUnloaded(file, error),
  );
  const text = options.json ? reportAsJson(report) : reportAsText(report, painterFor(stdout, env));
  return [report.problems.length > 0 ? 1 : 0, stdout, text];
}

async function drawFile(
  file: string,
  options: CommandCall['options'],
  { stdout, stderr, env }: Io,
): Promise<Answer> {
  const whole = await openContainer(file, options.export).then(graph, (error) => whyUnloaded(file, error));
  if (!('nodes' in whole)) return [1, stderr, reportAsText(whole, painterFor(stderr, env))];
  const shown = options.focus === undefined ? whole : focus(whole, options.focus);
  const { format = 'tree' } = options;
  if (format === 'json') return [0, stdout, toJson(shown)];
  if (format === 'html') return [0, stdout, await toPage(shown, file)];
  if (format !== 'tree') return [0, stdout, formatGraph(shown, format)];
  const paint = painterFor(stdout, env);
  const lines = toTree(withoutLooseEdges(shown), (severity, codes) =>
    paint(severity === 'problem' ? 'red' : 'yellow', codes),
  );
  return [0, stdout, lines.join('\n')];
}

function whyUnloaded(file: string, error: unknown): CheckReport {
  if (error instanceof WrongCall) throw error;
  if (error instanceof TenonError) return { problems: problemsOf(error), warnings: [] };
  const reason = error instanceof Error ? error.message : `it threw ${typeOf(error)}.`;
  const what = `${quote(file)}: Making its container failed: ${reason}`;
  return { problems: [problem('LOAD', [], what)], warnings: [] };
}
