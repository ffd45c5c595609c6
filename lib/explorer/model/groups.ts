// Sorts services into groups that can be folded: by module, and in a large module by similar names or by layer.

import { postorder } from '../../plan/graph/walk.ts';
import { groupBy } from '../../values/plain.ts';
import { dependenciesOf, type LinkedService } from './services.ts';

export interface ServiceGroup {
  readonly title: string;
  readonly sort: 'module' | 'family' | 'layer';
  readonly members: readonly GroupMember[];
  /** All services in the group, including those in nested groups. */
  readonly services: readonly LinkedService[];
}

export type GroupMember = ServiceGroup | LinkedService;

/** More boxes than this are hard to take in at once. */
export const CROWD = 24;
/** Among more boxes than this, arrows cannot be followed by eye. */
export const MOST_BOXES = 80;
const SMALLEST_FAMILY = 3;
const MOST_LAYERS = 6;
const order = new Intl.Collator('en', { numeric: true });

export const isGroup = (member: GroupMember): member is ServiceGroup => 'members' in member;

export const servicesIn = (member: GroupMember): readonly LinkedService[] =>
  isGroup(member) ? member.services : [member];

export const groupsIn = ({ members }: ServiceGroup): ServiceGroup[] =>
  members.filter(isGroup).flatMap((group) => [group, ...groupsIn(group)]);

/** Makes the group for one module. The namespaces of all `services` have the same first `depth` parts. */
export function toModule(services: readonly LinkedService[], title = '', depth = 0): ServiceGroup {
  const byName = services.toSorted((a, b) => order.compare(a.id, b.id));
  const byModule = groupBy(byName, (service) => service.namespace?.split('.')[depth]);
  const modules = [...byModule].flatMap(([name, inside]) =>
    name === undefined ? [] : toModule(inside, name, depth + 1),
  );
  // If module `a` holds only module `b`, they share one frame, `a.b`. That also suits a module whose name has a dot.
  const [only] = modules;
  if (depth > 0 && only && byModule.size === 1) return { ...only, title: `${title}.${only.title}` };
  const members = [...modules, ...toLayers(toFamilies(byModule.get(undefined) ?? []))];
  return { title, sort: 'module', members, services };
}

/** Most large applications have no modules, but their names show the layers: `…Controller`, `…Repository`. */
function toFamilies(services: readonly LinkedService[], patternOf = outerPattern): readonly GroupMember[] {
  if (services.length <= CROWD) return services;
  // A missing service joins no family, so that it is easy to notice.
  const families = groupBy(services, (each) => each.kind !== 'missing' && patternOf(localName(each)));
  return [...families].flatMap(([title, family]): readonly GroupMember[] => {
    if (!title || family.length < SMALLEST_FAMILY || family.length === services.length) return family;
    const members = family.length > MOST_BOXES ? toFamilies(family, innerPattern(title)) : family;
    return [{ title, sort: 'family', members, services: family }];
  });
}

const LAST_WORD = /(?<=.)(\p{Lu}\p{Ll}+|[_-]\p{L}+)(?=\d*$)/u;
const FIRST_WORD = /^\p{Lu}?\p{Ll}+/u;

/** `billing.…` for `billing.tax`, `plugins[…` for `plugins[0]`, and `…Service` for `taxService`. */
function outerPattern(name: string): string | undefined {
  const start = /^[^.:/[]+[.:/[]/.exec(name)?.[0];
  return start ? `${start}…` : LAST_WORD.exec(name)?.[0].replace(/^/, '…');
}

/** Splits a large family by the other end of its names: `…Service` gives `tax…Service`. */
const innerPattern =
  (title: string) =>
  (name: string): string | undefined => {
    const isByEnding = title.startsWith('…');
    const word = (isByEnding ? FIRST_WORD : LAST_WORD).exec(name)?.[0];
    return word && (isByEnding ? word + title : title + word);
  };

/**
 * Groups by depth when the names show no families. Layer 1 needs nothing, and each later layer needs earlier ones.
 */
function toLayers(members: readonly GroupMember[]): readonly GroupMember[] {
  const loose = members.filter((each): each is LinkedService => !isGroup(each));
  if (loose.length <= MOST_BOXES / 2) return members;
  const heights = new Map<LinkedService, number>();
  const heightOf = (service: LinkedService): number => heights.get(service) ?? 0;
  const highest = (services: LinkedService[]): number =>
    services.reduce((most, each) => Math.max(most, heightOf(each)), 0);
  for (const each of postorder([...loose], dependenciesOf))
    heights.set(each, highest(dependenciesOf(each)) + 1);

  const thickness = Math.ceil(highest(loose) / MOST_LAYERS);
  const layers = groupBy(loose, (each) => Math.ceil(heightOf(each) / thickness));
  if (layers.size === 1) return members;
  const toLayer = ([, services]: [number, LinkedService[]], i: number): ServiceGroup => ({
    title: `Layer ${i + 1}`,
    sort: 'layer',
    members: services,
    services,
  });
  return [...members.filter(isGroup), ...[...layers].sort(([a], [b]) => a - b).map(toLayer)];
}

/** A service's name inside its own module. */
export const localName = ({ id, namespace }: LinkedService): string =>
  namespace && id.startsWith(`${namespace}.`) ? id.slice(namespace.length + 1) : id;
