/** Whoever runs the agent: told of its work in progress, and of what goes wrong. */
export interface Supervisor {
  /** Called as each piece of work starts. The promise never rejects, nor waits on the clock. */
  working(done: Promise<void>): void;
  problem(error: Error): void;
}

export function supervise(supervisor: Supervisor, work: Promise<unknown>): Promise<void> {
  const done = work.then(
    () => {},
    (error) => supervisor.problem(error instanceof Error ? error : new Error(String(error))),
  );
  supervisor.working(done);
  return done;
}
