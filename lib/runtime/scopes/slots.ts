// Where the one instance of a singleton or a scoped service is kept.
import type { Builder, Page, Scope, Slot } from '../base/state.ts';
import { hold } from './scope.ts';

/** As many bits as V8 keeps in a small integer everywhere. */
const PAGE_SIZE = 30;

export const newPage = (template?: Page, next?: Page): Page => ({
  template,
  next,
  values: new Array(PAGE_SIZE),
  ready: 0,
  begun: 0,
});

export function pageOf(scope: Scope, template: Page): Page {
  for (let page = scope.page; page !== undefined; page = page.next)
    if (page.template === template) return page;
  scope.page = newPage(template, scope.page);
  return scope.page;
}

/** Hands out slots in order. Services that are first built together end up on the same page. */
export function slotMaker(): () => Slot {
  let page: Page;
  let count = 0;
  return () => {
    const slot = count++ % PAGE_SIZE;
    if (slot === 0) page = newPage();
    return { page, slot };
  };
}

/** Only a singleton can be ready here. A scoped service has a template, which stays empty. */
export const isReady = ({ page, bit }: Builder): boolean => (page.ready & bit) !== 0;

export function keep(builder: Builder, page: Page, instance: unknown): void {
  page.values[builder.slot] = instance;
  page.ready |= builder.bit;
  if (page !== builder.page) return;
  builder.instance = instance;
  hold(builder.runtime.scope, instance);
  builder.runtime.starting?.built.push(builder);
}

/**
 * Fills the slot of a service that has committed. The slot counts as begun but not ready, so reading a ready
 * slot needs no further test.
 */
export const COMMITTED: unique symbol = /* @__PURE__ */ Symbol.for('tenon.committed');

export function retire(page: Page, slot: number): void {
  page.ready &= ~(1 << slot);
  page.values[slot] = COMMITTED;
}

/** Empties a slot, so that its service is built afresh. */
export function vacate(builder: Builder, page: Page): void {
  page.ready &= ~builder.bit;
  page.begun &= ~builder.bit;
  page.values[builder.slot] = builder.instance = undefined;
}
