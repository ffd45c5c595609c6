// The messages that `listen` sends to the adapters as it closes a server. The symbols are registered, so that
// they work across both module formats.

const CUT_SHORT: unique symbol = /* @__PURE__ */ Symbol.for('tenon.cut-short');
const STOP_WAITING: unique symbol = /* @__PURE__ */ Symbol.for('tenon.stop-waiting');

/** Says that the server, and not the handler, is ending `res`: its outcome is a failure, and nothing commits. */
export function markCutShort(res: object): void {
  Reflect.set(res, CUT_SHORT, true);
}

export const isCutShort = (res: object | undefined): boolean => res !== undefined && CUT_SHORT in res;

/** Makes `scopes` give up on the responses that plain handlers have not ended, in place of waiting `graceMs`. */
export function stopWaiting(scopes: { readonly drain: object }): void {
  Reflect.get(scopes.drain, STOP_WAITING)?.();
}

export const onStopWaiting = <Drain extends object>(drain: Drain, listener: () => void): Drain =>
  Object.assign(drain, { [STOP_WAITING]: listener });
