const BURST_MS = 500;
const SHARE_OF_TIME = 0.05;

/**
 * Limits how often the disk is compared with a run. In an editor there is always time left; a run over thousands of
 * files would otherwise look at the whole project for each of them.
 */
export class Allowance {
  private leftMs = BURST_MS;
  private updatedAt = performance.now();

  get isSpent(): boolean {
    const now = performance.now();
    this.leftMs = Math.min(BURST_MS, this.leftMs + (now - this.updatedAt) * SHARE_OF_TIME);
    this.updatedAt = now;
    return this.leftMs <= 0;
  }

  spend<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.leftMs -= performance.now() - start;
    return result;
  }
}
