export type Value = string | number | Uint8Array | null;

/** A list is one parameter; see `Dialect.oneOf`. */
export type Parameter = Value | readonly Value[];

/** SQL with a `?` for each parameter. Users' values only ever travel as parameters. */
export class Sql {
  readonly text: string;
  readonly parameters: readonly Parameter[];

  constructor(text: string, parameters: readonly Parameter[] = []) {
    this.text = text;
    this.parameters = parameters;
  }
}

/** Each `${…}` becomes a parameter, unless it is itself `Sql`. */
export function sql(texts: TemplateStringsArray, ...parts: readonly (Parameter | Sql)[]): Sql {
  let text = texts[0] ?? '';
  const parameters: Parameter[] = [];
  parts.forEach((part, at) => {
    if (part instanceof Sql) parameters.push(...part.parameters);
    else parameters.push(part);
    text += (part instanceof Sql ? part.text : '?') + (texts[at + 1] ?? '');
  });
  return new Sql(text, parameters);
}

/** For names and keywords from the code itself. */
export function raw(text: string | number): Sql {
  return new Sql(String(text));
}

export function joined(parts: readonly Sql[], separator: string): Sql {
  return new Sql(
    parts.map((part) => part.text).join(separator),
    parts.flatMap((part) => part.parameters),
  );
}

/** The conditions that are given, joined with AND. */
export function allOf(conditions: readonly (Sql | undefined | false)[]): Sql {
  return joined(
    conditions.filter((condition) => condition instanceof Sql),
    ' AND ',
  );
}
