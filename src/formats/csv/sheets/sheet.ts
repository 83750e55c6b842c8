export interface SheetRow {
  readonly cells: readonly string[];
  /** The line on which the row begins, or its number in a workbook. */
  readonly line: number;
}

export interface Sheet {
  /** Absent for CSV. */
  readonly name?: string;
  /** Can be called more than once. */
  rows(): AsyncIterable<SheetRow>;
}
