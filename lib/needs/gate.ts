// Applies a service's needs to its dependencies. A singleton dependency is checked only once.
import { type Problem, TenonError } from '../errors/error.ts';
import { isSameData, put } from '../schemas/data.ts';
import { brokenNeed } from '../schemas/issue.ts';
import { type Fields, type Key, keysOf } from '../values/plain.ts';
import { type Contract, toContract } from './contract.ts';
import type { Needs, Proxies } from './types.ts';

/** Applies one definition's needs for the life of a container. */
export interface NeedGate {
  readonly service: Key;
  /** The contract for one dependency. It is cached by `name`, and made again only if the need changes. */
  contract(name: Key, need: unknown): Contract;
  /** Returns the value to inject for one need. If `given` fails the need, adds a NEED problem to `problems`. */
  check(name: Key, need: unknown, given: unknown, problems: Problem[]): unknown;
  /**
   * Returns a copy of `values` that holds the value to inject for each need. Throws a NEED problem for each need that
   * fails. The values in `extra` were given for this call only, so they are never cached as singletons.
   */
  pass(needs: Needs, values: Fields, extra?: Fields): Fields;
}

interface Memo {
  readonly need: unknown;
  readonly contract: Contract;
  /** The last value that passed. Set only for a singleton, so that a gate never keeps a request's objects alive. */
  passed?: { readonly given: unknown; readonly value: unknown };
}

export function createGate(
  service: Key,
  proxies: Proxies | undefined,
  isShared: (name: Key) => boolean,
): NeedGate {
  const memos = new Map<Key, Memo>();

  function memoOf(name: Key, need: unknown): Memo {
    let memo = memos.get(name);
    if (!memo || (memo.need !== need && !isSameData(memo.need, need))) {
      memo = { need, contract: toContract(service, name, need, proxies) };
      memos.set(name, memo);
    }
    return memo;
  }

  function check(name: Key, need: unknown, given: unknown, problems: Problem[], once = false): unknown {
    const memo = memoOf(name, need);
    if (memo.passed && memo.passed.given === given) return memo.passed.value;
    const { value, issues } = memo.contract.check(given);
    if (issues.length) problems.push(brokenNeed([name], service, name, issues));
    else if (given !== undefined && !once && isShared(name)) memo.passed = { given, value };
    return value;
  }

  function pass(needs: Needs, values: Fields, extra?: Fields): Fields {
    const result = { ...values };
    const problems: Problem[] = [];
    for (const name of keysOf(needs)) {
      const given = Object.hasOwn(values, name) ? values[name] : undefined;
      const value = check(name, needs[name], given, problems, extra && name in extra);
      if (value !== given) put(result, name, value);
    }
    if (problems.length) throw new TenonError(problems);
    return result;
  }

  return { service, contract: (name, need) => memoOf(name, need).contract, check, pass };
}
