// One response as a client sees it, while it arrives.

export class Exchange {
  status: number | undefined;
  headers: Record<string, unknown> = {};
  body = '';
  /** It is `complete` as soon as any client could take it for that, whatever comes later. */
  state: 'open' | 'complete' | 'broken' = 'open';
  readonly ended: Promise<this>;
  readonly #method: string;
  #end: (exchange: this) => void;

  constructor(method: string) {
    this.#method = method;
    this.ended = new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  onHead(status: number, headers: Record<string, unknown>) {
    Object.assign(this, { status, headers });
    if (this.#method === 'HEAD' || status === 204 || status === 304) this.#settle('complete');
    this.onData('');
  }

  readonly onData = (chunk: unknown) => {
    this.body += chunk;
    if (this.body.length >= Number(this.headers['content-length'])) this.#settle('complete');
  };

  /** The transport says that all is well. */
  readonly onEnd = () => {
    const isShort = this.body.length < Number(this.headers['content-length']);
    this.#settle(this.status && !isShort ? 'complete' : 'broken');
  };

  readonly onError = () => this.#settle('broken');

  #settle(state: 'complete' | 'broken') {
    if (this.state === 'open') this.state = state;
    this.#end(this);
  }
}
