// The fastest way to a transaction without tenon: the caller awaits it, hands it to the scope, and ends it.

/** `subject` for the transaction workload. The scope owns nothing, so it is closed only if `own` has a `close`. */
export function handing(app, { resolve, get }, own) {
  return { resolve, get, begin: app.beginWith(resolve(app.singletons[0])), ...own };
}
