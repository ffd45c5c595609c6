// The keyboard shortcuts. Tab, Enter and Space need no code, because every control is a link or a button.
import { byId } from './page/dom.ts';

const PRESSES: Readonly<Record<string, string>> = {
  '+': 'zoom-in',
  '=': 'zoom-in',
  '-': 'zoom-out',
  0: 'fit',
};

export function listenForKeys(query: HTMLInputElement, goBack: () => void): void {
  function actionFor(key: string, target: Element): (() => void) | undefined {
    const isTyping = target === query;
    const isInSearch = isTyping || byId('results').contains(target);
    if (key === 'Escape') return goBack;
    if (isInSearch && key === 'ArrowDown') return () => step(1);
    if (isInSearch && key === 'ArrowUp') return () => step(-1);
    if (isTyping) return key === 'Enter' ? () => byId('results').querySelector('a')?.click() : undefined;
    if (key === '/') return () => query.focus();
    const id = PRESSES[key];
    return id ? () => byId(id).click() : undefined;
  }

  function step(by: number): void {
    const stops = [query, ...byId('results').querySelectorAll<HTMLElement>('a, button')];
    stops[stops.indexOf(document.activeElement as HTMLElement) + by]?.focus();
  }

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const action = actionFor(event.key, event.target as Element);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
