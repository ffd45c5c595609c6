// The type of the service that `asLifecycle` gives.

/** How far the application has come, and a way to stop it. */
export interface Lifecycle {
  /** After a start that failed it is `'stopped'`, until `start` is called again. */
  readonly state: 'new' | 'starting' | 'ready' | 'stopping' | 'stopped';
  /** Fires as the disposal of the container begins, or the rollback of its start. */
  readonly signal: AbortSignal;
  /**
   * Disposes the container, with a failed outcome if there is an `error`. It returns nothing, so that no service can
   * wait for its own end.
   */
  stop(error?: unknown): void;
}
