/** A promise that the test settles by hand. */
export function gate() {
  let open: (value?: unknown) => void;
  let fail: (error: unknown) => void;
  const promise = new Promise((resolve, reject) => {
    [open, fail] = [resolve, reject];
  });
  return { promise, open, fail };
}

/** Lets everything that can run without a timer run. */
export const settled = () => new Promise((resolve) => setImmediate(resolve));

/** Makes disposable objects, and lists them as they are opened and closed. */
export function ledger() {
  const opened: string[] = [];
  const closed: string[] = [];
  const open = (name: string, fields?: object) => {
    opened.push(name);
    return { ...fields, name, [Symbol.dispose]: () => closed.push(name) };
  };
  return { opened, closed, open };
}
