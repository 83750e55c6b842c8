/** `small` fits 32 bits and `integer` 53. Text sorts by code point, and never holds NUL. */
export type ColumnType = 'small' | 'integer' | 'text' | 'bytes';

export interface Index {
  readonly columns: readonly string[];
  readonly unique?: boolean;
  readonly where?: string;
}

/** A table as data, so that both engines, backups and verification work from one description. */
export interface Table {
  readonly name: string;
  readonly columns: Readonly<Record<string, ColumnType>>;
  /** All other columns are NOT NULL. */
  readonly nullable?: readonly string[];
  /** The key `collection, ref` is SQLite's row id, since a ref alone is unique. */
  readonly key: readonly string[];
  /** By name. */
  readonly indexes?: Readonly<Record<string, Index>>;
}

export function columnDefinitions(table: Table, types: Readonly<Record<ColumnType, string>>): string[] {
  return Object.entries(table.columns).map(
    ([name, type]) => `${name} ${types[type]}${table.nullable?.includes(name) ? '' : ' NOT NULL'}`,
  );
}

export function indexDefinitions(table: Table, prefix = ''): string[] {
  return Object.entries(table.indexes ?? {}).map(
    ([name, { columns, unique, where }]) =>
      `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${prefix}${name} ON ${table.name} (${columns.join(', ')})${where ? ` WHERE ${where}` : ''}`,
  );
}
