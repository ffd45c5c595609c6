// What the app of every framework serves. Each act has an adapter of its own, and a request is
// `/<act>/<handle or plain>/<scene>?id=…`.
import { commitAct } from './commit-act.ts';
import { disposalAct } from './disposal-act.ts';

export const createStage = ({ isLeased = false } = {}) => ({
  disposal: disposalAct(isLeased),
  commit: commitAct({ graceMs: 600_000 }),
  custom: commitAct({ graceMs: 100, failed: (status: number) => status >= 500 || status === 202 }),
});

export type Stage = ReturnType<typeof createStage>;
export type Act = Stage[keyof Stage];

/** Builds a handler for each act, and gives one that passes a request to the handler of its act. */
export function byAct(stage: Stage, build: (act: Act) => (request, ...rest) => unknown) {
  const handlers = new Map(Object.entries(stage).map(([name, act]) => [name, build(act)]));
  return (request, ...rest) =>
    handlers.get(new URL(request.url, 'http://127.0.0.1').pathname.split('/')[1])(request, ...rest);
}
