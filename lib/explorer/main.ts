// Starts the page: reads the embedded graph, and shows the overview, the chosen service or the search results.
import { count } from '../inspect/formats/words.ts';
import type { Graph } from '../types/public/graph.ts';
import { listenForKeys } from './keyboard.ts';
import { highlightLinks } from './map/highlight.ts';
import { drawNeighbours } from './map/neighbours.ts';
import { createOverview } from './map/overview.ts';
import { createViewport } from './map/viewport.ts';
import { idAt } from './model/address.ts';
import { type GroupMember, groupsIn, toModule } from './model/groups.ts';
import { searchServices } from './model/search.ts';
import { linkServices } from './model/services.ts';
import { byId, type Child, html } from './page/dom.ts';
import { oneLine, row, sizeLabel } from './page/marks.ts';
import { details } from './panel/details.ts';
import { aside, shortList } from './panel/parts.ts';
import { summary } from './panel/summary.ts';

// The overview may start with small text, because seeing the whole application matters more.
const OVERVIEW_ZOOM = 0.45;

const { title, graph }: { title: string; graph: Graph } = JSON.parse(byId('data').textContent);
const services = linkServices(graph);
const root = toModule([...services.values()]);
const overview = createOverview(root, showInOverview);
const viewport = createViewport(byId('map'), byId('caption'));
const query = byId('query') as HTMLInputElement;

function showPanel(children: Child[]): void {
  byId('page').replaceChildren(html('div', {}, ...children));
  byId('page').scrollTo(0, 0);
  query.value = '';
  showResults();
}

function showResults(): void {
  const isSearching = query.value.trim() !== '';
  const found = isSearching ? searchServices(root.services, query.value) : [];
  byId('found').textContent = isSearching ? `${count(found.length, 'service')} found` : '';
  byId('results').replaceChildren(shortList(found, (service) => row(service), 50));
  byId('results').hidden = !isSearching;
  byId('page').hidden = isSearching;
}

function showAddress(): void {
  const id = idAt(location.hash);
  const chosen = id === undefined ? undefined : services.get(id);
  document.title = `${chosen ? `${oneLine(chosen.id)} · ` : ''}${oneLine(title)} · tenon`;
  byId('back').hidden = !chosen;
  byId('folding').hidden = Boolean(chosen) || groupsIn(root).length === 0;
  byId('hint').textContent = chosen
    ? 'What needs it is on the left. What it needs is on the right.'
    : 'Choose a box to open it, or point at it to see its links. Drag to move.';
  if (chosen) {
    showPanel(details(chosen, services, () => goToMember(chosen)));
    viewport.show(drawNeighbours(chosen));
    byId('map').querySelector('[aria-current]')?.scrollIntoView({ block: 'center', inline: 'center' });
    byId('page').querySelector('h2')?.focus();
  } else {
    showPanel([
      id !== undefined && aside(`There is no service "${oneLine(id)}".`),
      ...summary(services, root, goToMember),
    ]);
    viewport.show(overview.draw(), OVERVIEW_ZOOM);
    byId('map').focus();
  }
}

function goToMember(member: GroupMember): void {
  overview.reveal(member);
  if (location.hash !== '') {
    history.pushState(null, '', '#');
    showAddress();
  }
  showInOverview(member);
}

function showInOverview(member: GroupMember): void {
  viewport.show(overview.draw());
  const element = overview.elementOf(member);
  const handle = element.querySelector('button') ?? element;
  element.scrollIntoView({ block: 'center', inline: 'center' });
  // A group may be larger than the window, and then its title is the part to show.
  handle.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  handle.focus();
}

function setAllOpen(isOpen: boolean): void {
  overview.setAllOpen(isOpen);
  viewport.show(overview.draw(), OVERVIEW_ZOOM);
}

function goBack(): void {
  if (query.value === '') return void location.assign('#');
  query.value = '';
  showResults();
  query.focus();
}

const modules = groupsIn(root).filter(({ sort }) => sort === 'module');
byId('title').textContent = oneLine(title);
byId('size').textContent =
  sizeLabel(root) + (modules.length > 0 ? ` in ${count(modules.length, 'module')}` : '');

byId('back').onclick = () => location.assign('#');
byId('unfold').onclick = () => setAllOpen(true);
byId('fold').onclick = () => setAllOpen(false);
byId('zoom-in').onclick = () => viewport.zoomBy(1.25);
byId('zoom-out').onclick = () => viewport.zoomBy(0.8);
byId('fit').onclick = viewport.fit;
// Choosing the service that is already chosen does not change the address.
byId('results').onclick = ({ target }) => {
  if ((target as Element).closest('a')?.hash === location.hash) showAddress();
};
query.oninput = showResults;
addEventListener('hashchange', showAddress);
highlightLinks(byId('map'), overview.linkedWith);
listenForKeys(query, goBack);
showAddress();
