/** What all reports share. */

export interface ReportPage<Row, Counts> {
  readonly rows: readonly Row[];
  /** The cursor of the next page; null on the last. */
  readonly next: string | null;
  /** For the whole report, not this page. */
  readonly counts: Counts;
  /** Someone should look at this report. */
  readonly attention: boolean;
}
