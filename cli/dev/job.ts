/** A save often comes as several events in a row. */
const settleMs = 15;

/** Work that is redone on request, one run at a time. Requests made during a run cause one more. */
export class Job {
  /** What the last run threw, if anything. */
  error: Error | undefined;
  #timer: NodeJS.Timeout | undefined;
  #running: Promise<void> | undefined;
  #isWanted = false;

  /** `finished` is called after each run, once `error` tells how it went. */
  constructor(
    private readonly work: () => Promise<void>,
    private readonly finished: () => void,
  ) {}

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  request(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#isWanted = true;
      this.#running ??= this.#run();
    }, settleMs);
  }

  /** Drops any request, and waits for the run that is under way. */
  async stop(): Promise<void> {
    clearTimeout(this.#timer);
    this.#isWanted = false;
    await this.#running;
  }

  async #run(): Promise<void> {
    while (this.#isWanted) {
      this.#isWanted = false;
      this.error = await this.work().then(
        () => undefined,
        (error: unknown) => (error instanceof Error ? error : new Error(String(error))),
      );
      this.finished();
    }
    this.#running = undefined;
  }
}
