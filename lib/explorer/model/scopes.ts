// Works out why a service can only be resolved in a scope.
import { explore, routeTo } from '../../plan/graph/walk.ts';
import { dependenciesOf, type LinkedService } from './services.ts';

/** The shortest route to each input that `service` reaches, and to a service of each other scope that it uses. */
export function routesToScopes(service: LinkedService): LinkedService[][] {
  // Stop at a singleton: it is built outside every scope. If it needs a scope, the problem is reported on it.
  const reached = explore([service], (each) => (each.lifetime === 'singleton' ? [] : dependenciesOf(each)));
  const scoped = [...reached.keys()].filter((each) => each !== service && each.lifetime === 'scoped');
  const reasons = scoped.filter((each) => each.kind === 'input');
  for (const each of scoped) {
    if (!reasons.some((reason) => reason.scope === each.scope)) reasons.push(each);
  }
  return reasons.map((reason) => routeTo(reason, reached));
}
