export interface ControlRequest {
  params: Record<string, string>;
  /** The parsed JSON, or `{}` without a body. A `ZodError` from checking it answers 400. */
  body: unknown;
}

/**
 * A route under `/_sandbox`. The server lets the sandbox settle before it calls `handle`, and again
 * before it answers. `handle` is not itself tracked as activity, so it may wait for a settle too.
 */
export interface ControlRoute {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH';
  /** Such as `/_sandbox/towers/{id}/keypad`. */
  path: string;
  /** The answer's JSON; nothing answers `{}`. */
  handle(request: ControlRequest): unknown;
}

/** Answers as an RFC 9457 problem. */
export class ControlError extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, detail: string) {
    super(detail);
    this.status = status;
    this.code = code;
  }
}
