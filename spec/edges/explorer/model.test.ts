import fc from 'fast-check';
import { asFunction, asInput, asValue, compose, createContainer, graph, lazy, resolve } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { addressOf, idAt } from '../../../lib/explorer/model/address.ts';
import { withoutShortcuts } from '../../../lib/explorer/model/arrows.ts';
import { isGroup, toModule } from '../../../lib/explorer/model/groups.ts';
import { routesToScopes } from '../../../lib/explorer/model/scopes.ts';
import { linkServices } from '../../../lib/explorer/model/services.ts';
import { explore } from '../../../lib/plan/graph/walk.ts';

const servicesIn = (container) => [...linkServices(graph(container)).values()];
const valuesAt = (keys) => createContainer(Object.fromEntries(keys.map((key) => [key, asValue(1)])));
const outline = (member) => (isGroup(member) ? { [member.title]: member.members.map(outline) } : member.id);
const numbered = (length, name) => Array.from({ length }, (_, i) => name(i));

describe("the explorer's groups", () => {
  it('nest as modules do', () => {
    const app = compose(valuesAt(['db']), { shop: compose(valuesAt(['cart']), { tax: valuesAt(['rate']) }) });
    expect(toModule(servicesIn(app)).members.map(outline)).toEqual([
      { shop: [{ tax: ['shop.tax.rate'] }, 'shop.cart'] },
      'db',
    ]);
  });

  it('gather a crowd by how its names start or end', () => {
    const styles = [(i) => `t${i}Repository`, (i) => `t${i}-job`, (i) => `mail.t${i}`];
    const keys = [...styles.flatMap((style) => numbered(9, style)), 'db', 'loneService'];
    const { members } = toModule(servicesIn(valuesAt(keys)));
    expect(members.map((each) => each.title ?? each.id).sort()).toEqual([
      'db',
      'loneService',
      'mail.…',
      '…-job',
      '…Repository',
    ]);
  });

  it('are layers where the names have nothing in common', () => {
    const define = (i) => [`s${i}`, asFunction(() => 1, { args: i < 30 ? [] : [`#s${i - 30}`] })];
    const { members } = toModule(servicesIn(createContainer(Object.fromEntries(numbered(60, define)))));
    expect(members.map(outline)).toEqual([
      { 'Layer 1': numbered(30, (i) => `s${i}`) },
      { 'Layer 2': numbered(30, (i) => `s${i + 30}`) },
    ]);
  });

  it('hold every service exactly once', () => {
    const word = fc.constantFrom('a', 'tax', 'Job', 'Service', '.', '-', '[', '1', '…', 'É');
    const keys = fc.uniqueArray(
      fc.array(word, { maxLength: 5 }).map((words) => words.join('')),
      { maxLength: 900, size: 'max' },
    );
    const leaves = (member) => (isGroup(member) ? member.members.flatMap(leaves) : [member.id]);
    fc.assert(
      fc.property(keys, (ids) => {
        expect(leaves(toModule(ids.map((id) => ({ id, needs: [] })))).sort()).toEqual(ids.toSorted());
      }),
      { seed: 1, numRuns: 20 },
    );
  });
});

it('leaves out an arrow only if its ends are still joined, and never one that shows a problem', () => {
  const box = fc.nat(11);
  const pairs = fc.uniqueArray(fc.tuple(box, box, fc.nat(9)), {
    selector: ([a, b]) => `${a} ${b}`,
    minLength: 30,
    maxLength: 60,
  });
  fc.assert(
    fc.property(pairs, (given) => {
      const all = given.map(([from, to, luck]) => ({ from, to, links: [{ hasProblem: luck === 5 }] }));
      const kept = withoutShortcuts(all);
      const next = (at) => kept.filter(({ from }) => from === at).map(({ to }) => to);
      expect(kept.length).toBeLessThan(all.length);
      expect(all.filter(({ from, to }) => !explore([from], next).has(to))).toEqual([]);
      expect(all.filter((arrow) => arrow.links[0].hasProblem && !kept.includes(arrow))).toEqual([]);
    }),
    { seed: 2, numRuns: 40 },
  );
});

it('gives a transient a reason to need a scope exactly when resolve does', () => {
  const lifetime = fc.constantFrom('transient', 'transient', 'transient', 'scoped', 'input');
  const plans = fc.array(fc.tuple(lifetime, fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 2 })), {
    minLength: 4,
  });
  const define = ([lifetime, uses], i) => {
    const args = i ? uses.map(([n, isLazy]) => (isLazy ? lazy(`#s${n % i}`) : `#s${n % i}`)) : [];
    return [`s${i}`, lifetime === 'input' ? asInput() : asFunction(() => 1, { lifetime, args })];
  };
  const outcomeOf = (app, id) => {
    try {
      return resolve(app, id);
    } catch ({ code }) {
      return code;
    }
  };
  fc.assert(
    fc.property(plans, (plan) => {
      const app = createContainer(Object.fromEntries(plan.map(define)));
      for (const service of servicesIn(app).filter((each) => each.lifetime === 'transient')) {
        expect(outcomeOf(app, service.id)).toBe(routesToScopes(service).length > 0 ? 'NO_SCOPE' : 1);
      }
    }),
    { seed: 3, numRuns: 60 },
  );
});

it.each(['', 'a b#c%41&"\\', '\ud800\n', '注文'])('finds %j again in a URL', (id) => {
  expect(idAt(new URL(addressOf(id), 'file:///graph.html').hash)).toBe(id);
});
