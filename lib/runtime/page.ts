import type { Attempt } from './box.ts';
import type { Scope } from './scope.ts';

/** As many bits as V8 keeps in a small integer everywhere. */
const PAGE_SIZE = 30;

/**
 * A run of instance slots. A scope gets a page only when it builds something on it, so its cost follows what
 * it resolves and not the number of definitions. The state is kept in bits, since any value can be a service.
 */
export interface Page {
  /** The empty page that stands for this one in the plan. */
  readonly template: Page | undefined;
  readonly next: Page | undefined;
  readonly values: unknown[];
  ready: number;
  /** The slots whose build has begun and has not failed. */
  begun: number;
  attempts: (Attempt | undefined)[] | undefined;
}

export const newPage = (template?: Page, next?: Page): Page => ({
  template,
  next,
  values: new Array(PAGE_SIZE),
  ready: 0,
  begun: 0,
  attempts: undefined,
});

export function pageOf(scope: Scope, template: Page): Page {
  for (let page = scope.page; page; page = page.next) if (page.template === template) return page;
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

export interface Slot {
  readonly page: Page;
  readonly slot: number;
}
