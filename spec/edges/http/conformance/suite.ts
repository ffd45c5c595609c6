// What every adapter must do on every host.
import { describe } from 'vitest';
import { commitsFirst, type Host } from './commit-rules.ts';
import { disposesOnce } from './disposal-rules.ts';
import { type Start, useClient } from './requests.ts';

export function conforms(start: Start, host: Host = {}) {
  const requests = useClient(start);
  describe('with nothing to commit', () => disposesOnce(requests, host));
  describe('with a transaction', () => commitsFirst(requests, host));
}
