/** The time in UTC with microseconds, as `2026-01-13T10:28:59.004406+00:00`. Such texts sort in time order. */
export type Clock = () => string;

let origin = performance.timeOrigin;

export const systemClock: Clock = () => {
  // performance.now() stops while the machine sleeps, so it is reset when it drifts from the wall clock.
  if (Math.abs(origin + performance.now() - Date.now()) > 100) origin = Date.now() - performance.now();
  const microseconds = Math.floor((origin + performance.now()) * 1000);
  const milliseconds = new Date(Math.floor(microseconds / 1000)).toISOString().slice(0, -1);
  return `${milliseconds}${String(microseconds % 1000).padStart(3, '0')}+00:00`;
};

/** What an ingest, an audit and a publication all take. */
export interface TaskOptions {
  readonly onProgress?: (progress: {
    readonly task: string;
    readonly done: number;
    readonly total: number;
  }) => void;
  readonly clock?: Clock;
}
