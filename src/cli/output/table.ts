import { clipped } from '../../premis/display-text.js';
import { printable } from './output.js';

export interface TextColumn<Row> {
  readonly title: string;
  readonly cell: (row: Row) => string | number | undefined;
  /** Longer text is cut, with an ellipsis. */
  readonly most?: number;
}

/** Prints pages of rows in aligned columns, under one heading. */
export class TextTable<Row> {
  readonly #columns: readonly TextColumn<Row>[];
  #widths: number[] = [];

  constructor(columns: readonly TextColumn<Row>[]) {
    this.#columns = columns;
  }

  format(rows: readonly Row[]): string {
    const lines = rows.map((row) =>
      this.#columns.map(({ cell, most = Infinity }) => {
        const text = printable(String(cell(row) ?? '')) || '-';
        return text.length > most ? clipped(text, most - 1) : text;
      }),
    );
    if (lines.length === 0) return '';
    if (this.#widths.length === 0) lines.unshift(this.#columns.map(({ title }) => title.toUpperCase()));
    this.#widths = this.#columns.map((_, at) =>
      lines.reduce((most, cells) => Math.max(most, cells[at]?.length ?? 0), this.#widths[at] ?? 0),
    );
    const aligned = (cells: string[]) =>
      cells.map((cell, at) => cell.padEnd(this.#widths[at] ?? 0)).join('  ');
    return lines.map((cells) => `${aligned(cells).trimEnd()}\n`).join('');
  }
}
