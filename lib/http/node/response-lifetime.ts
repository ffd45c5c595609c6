// A lifetime that a Node response retains until it is over, and whose outcome that response decides.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Adapter } from '../shared/adapter.ts';
import { RequestLifetime } from '../shared/lifetime.ts';
import { onceOver } from './closing.ts';

export class ResponseLifetime<Req> extends RequestLifetime<Req> {
  protected readonly res: ServerResponse | undefined;

  constructor(adapter: Adapter<Req>, request: Req, req: IncomingMessage, res: ServerResponse | undefined) {
    super(adapter, request);
    this.res = res;
    this.retain();
    let hasBegun = false;
    onceOver(req.socket, res, adapter.open.mocks, (isComplete) => {
      if (isComplete) this.judgeStatus((res as ServerResponse).statusCode);
      else {
        if (res) this.fail();
        this.abort();
      }
      // Whoever began this lifetime has yet to retain it.
      if (hasBegun) this.afterResponse(isComplete);
      else queueMicrotask(() => this.afterResponse(isComplete));
    });
    hasBegun = true;
  }

  protected afterResponse(_isComplete: boolean): void {
    this.release();
  }
}
