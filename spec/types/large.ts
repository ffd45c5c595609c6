export type Lifetimes = (index: number) => 'singleton' | 'transient' | 'scoped';

export const SIZE = 1000;

/** Singletons, then a run of transients, then scoped and transient services in turn. */
export const MIXED: Lifetimes = (index) =>
  index < 300 ? 'singleton' : index < 800 || index % 2 ? 'transient' : 'scoped';

/**
 * The source of one record of `SIZE` services, each a class of its own that needs the one before it and an earlier
 * singleton. The first that is not a singleton also needs the input. Every tenth is wired by reference.
 */
export function largeContainer(lifetimeOf: Lifetimes): string {
  const indices = Array.from({ length: SIZE }, (_, index) => index);
  const first = indices.findIndex((index) => lifetimeOf(index) !== 'singleton');
  const classes: string[] = [];
  const definitions: string[] = [];
  for (const index of indices) {
    const earlier =
      index === 0 ? [] : [...new Set([index - 1, (index * 7) % Math.max(1, Math.min(index, first))])];
    const needs = [
      ...earlier.map((each) => [`s${each}`, `S${each}`]),
      ...(index === first ? [['user', 'User']] : []),
    ];
    const parameters = needs.map(([name, type]) => `${name}: ${type}`).join(', ');
    const isByReference = index % 10 === 5;
    const signature = isByReference ? parameters : `needs: { ${parameters} }`;
    const args = isByReference ? `, args: [${needs.map(([name]) => `'#${name}'`)}]` : '';
    classes.push(`declare class S${index} { constructor(${signature}); id${index}: number }`);
    definitions.push(`  s${index}: asClass(S${index}, { lifetime: '${lifetimeOf(index)}'${args} }),`);
  }
  return [
    `import { asClass, asInput, asValue, compose, createContainer, createScope, override, resolve } from 'tenon-di';`,
    'interface User { name: string }',
    ...classes,
    'export const app = createContainer({',
    ...definitions.reverse(),
    '  user: asInput<User>(),',
    '});',
    `const shop = compose(createContainer(), { shop: override(app, { s0: asValue({ id0: 0 }) }) });`,
    `export const id: number = resolve(createScope(shop, { user: { name: 'Ada' } }), 'shop.s999').id999;`,
  ].join('\n');
}
