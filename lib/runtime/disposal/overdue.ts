// The error of a disposal that has missed its deadline.
import { problem, TenonError } from '../../errors/error.ts';
import { quote, quoteAll } from '../../errors/words.ts';
import type { Node } from '../../plan/graph/state.ts';
import type { Scope } from '../base/state.ts';
import { buildsInFlight } from '../waiting/in-flight.ts';

function awaitedBy(scope: Scope): Node[] {
  const running = scope.commits?.step?.node ?? scope.disposing;
  return running ? [running] : [...new Set(buildsInFlight(scope).values())];
}

/** The end of a sentence, which names what the disposal of `scope` is waiting for. */
export function describeDelay(scope: Scope): string {
  const nodes = awaitedBy(scope);
  if (!nodes[0]) return '.';
  const isBuilding = !(scope.commits?.step || scope.disposing);
  return `: ${isBuilding ? `it is still waiting for ${quoteAll(nodes)} to be built` : stillRunning(nodes[0], scope)}.`;
}

export function overdue(scope: Scope, cause: unknown): Error {
  const path = awaitedBy(scope)
    .slice(0, 1)
    .map(({ key }) => key);
  return new TenonError(problem('LIMIT', path, `Disposal did not end in time${describeDelay(scope)}`), {
    cause,
  });
}

function stillRunning({ key, recipe: { tag } }: Node, { commits }: Scope): string {
  if (tag === 'task') return `the task ${quote(key)} is still running, although its signal has fired`;
  const step = commits?.step ? 'the commit' : tag === 'handler' ? 'a call' : 'the disposer';
  return `${step} of ${quote(key)} is still running`;
}
