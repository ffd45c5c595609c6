// A lifetime that a Node response retains until it is over, and whose outcome that response decides.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Adapter } from '../shared/adapter.ts';
import { RequestLifetime } from '../shared/lifetime.ts';
import { enlist, onceOver } from './closing.ts';

export class ResponseLifetime<Req> extends RequestLifetime<Req> {
  protected readonly res: ServerResponse | undefined;
  #releaseMock: (() => void) | undefined;

  constructor(adapter: Adapter<Req>, request: Req, req: IncomingMessage, res: ServerResponse | undefined) {
    super(adapter, request);
    this.res = res;
    this.retain();
    let hasBegun = false;
    const isReal = onceOver(req.socket, res, (isComplete) => {
      this.#judge(isComplete);
      // Whoever began this lifetime has yet to retain it.
      if (hasBegun) this.#letGo();
      else queueMicrotask(() => this.#letGo());
    });
    hasBegun = true;
    if (!isReal) this.#releaseMock = enlist(adapter.open.mocks, () => this.release());
  }

  protected afterResponse(): void {
    this.release();
  }

  #judge(isComplete: boolean): void {
    if (this.res && isComplete) this.judgeStatus(this.res.statusCode);
    else {
      if (this.res) this.fail();
      this.abort();
    }
  }

  #letGo(): void {
    if (this.#releaseMock) this.#releaseMock();
    else this.afterResponse();
  }
}
