// The map of the whole application. Each group is laid out by itself, so folding one costs little at any size.
import { arrowsBetween, withoutShortcuts } from '../model/arrows.ts';
import {
  CROWD,
  type GroupMember,
  groupsIn,
  isGroup,
  localName,
  MOST_BOXES,
  type ServiceGroup,
  servicesIn,
} from '../model/groups.ts';
import { dependantsOf, dependenciesOf } from '../model/services.ts';
import { type Box, groupBox, serviceBox } from './boxes.ts';
import { arrange } from './layout.ts';
import type { Picture } from './viewport.ts';

export interface Overview {
  draw(): Picture;
  setAllOpen(isOpen: boolean): void;
  /** Opens every group around `member`, and `member` itself if it is a group. */
  reveal(member: GroupMember): void;
  /** The box that stands for a member in the last drawing. */
  elementOf(member: GroupMember): HTMLElement;
  /** The boxes that a box has links with, whether or not an arrow shows them. */
  linkedWith(element: Element): Element[];
}

// With more arrows, the layout would take seconds.
const MOST_ARROWS = 160;
const SHORTCUTS_NOTE = 'An arrow is left out where a longer way joins the same boxes.';
const CROWD_NOTE = 'Where there are too many arrows to follow, none are drawn.';

export function createOverview(root: ServiceGroup, onToggle: (group: ServiceGroup) => void): Overview {
  const groups = groupsIn(root);
  const parents = new Map([root, ...groups].flatMap((group) => group.members.map((each) => [each, group])));
  const open = new Set(root.services.length <= CROWD ? groups : []);
  const drawn = new Map<GroupMember, Box>();
  const members = new WeakMap<Element, GroupMember>();
  const omissions = new Map<ServiceGroup, string>();

  function around(member: GroupMember): ServiceGroup[] {
    const parent = parents.get(member);
    return parent ? [...around(parent), parent] : [];
  }

  function setOpen(group: ServiceGroup, isOpen: boolean): void {
    open[isOpen ? 'add' : 'delete'](group);
    for (const changed of [...around(group), group]) drawn.delete(changed);
  }

  function boxOf(member: GroupMember): Box {
    const box =
      drawn.get(member) ?? (isGroup(member) ? drawGroup(member) : serviceBox(member, localName(member)));
    drawn.set(member, box);
    members.set(box.element, member);
    return box;
  }

  function drawGroup(group: ServiceGroup): Box {
    if (group === root) return drawMembers(root);
    const toggle = (): void => {
      setOpen(group, !open.has(group));
      onToggle(group);
    };
    return groupBox(group, toggle, open.has(group) ? drawMembers(group) : undefined);
  }

  function drawMembers(group: ServiceGroup): Box {
    const boxes = group.members.map(boxOf);
    const all = arrowsBetween(
      new Map(group.members.flatMap((member) => servicesIn(member).map((each) => [each, boxOf(member)]))),
    );
    const thinned = boxes.length <= MOST_BOXES ? withoutShortcuts(all) : [];
    const arrows = thinned.length <= MOST_ARROWS ? thinned : [];
    if (arrows.length < all.length) omissions.set(group, arrows.length > 0 ? SHORTCUTS_NOTE : CROWD_NOTE);
    return arrange(boxes, arrows);
  }

  const isShut = (group: ServiceGroup): boolean => group !== root && !open.has(group);
  const elementOf = (member: GroupMember): HTMLElement =>
    boxOf(around(member).find(isShut) ?? member).element;

  return {
    draw() {
      const box = boxOf(root);
      const notes = [...omissions].filter(([group]) => ![...around(group), group].some(isShut));
      return { box, notes: [...new Set(notes.map(([, note]) => note))] };
    },
    setAllOpen(isOpen) {
      for (const group of groups) setOpen(group, isOpen);
    },
    reveal(member) {
      for (const group of [...around(member), member].filter(isGroup).filter(isShut)) setOpen(group, true);
    },
    elementOf,
    linkedWith(element) {
      const member = members.get(element);
      const services = member ? servicesIn(member) : [];
      return [...new Set(services.flatMap((each) => [...dependenciesOf(each), ...dependantsOf(each)]))].map(
        elementOf,
      );
    },
  };
}
