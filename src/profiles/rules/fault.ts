/** A broken rule, before it gets the rule's severity and the record's place. */
export interface Fault {
  readonly code: string;
  readonly cause: string;
  readonly cure: string;
}
