/**
 * A message that advises an option holds the option as data, because each door has its own name for it: the
 * command and the library say a flag, the API a URL parameter, and the pages a form's label.
 */

type OptionName = 'from' | 'package' | 'timezone' | 'encoding' | 'map' | 'date-order' | 'date' | 'context';

/** An option, by its flag's name, at one place in a message. `as` is its part in the sentence there. */
export type Cure =
  | { readonly option: OptionName; readonly value?: string; readonly as?: undefined }
  /** `add` and `use` include that verb. An `example` follows the option's name, and a `noun` refers back to it. */
  | { readonly option: OptionName; readonly value: string; readonly as: 'add' | 'use' | 'example' }
  | { readonly option: OptionName; readonly as: 'noun' }
  /** A whole sentence on how to give the option. */
  | { readonly option: 'date-order' | 'context'; readonly as: 'sentence' }
  /** The filter whose value is wrong, at the start of the message. */
  | { readonly option: string; readonly as: 'subject' };

/** Strings are final text: no door changes them, whatever they look like. */
export type ProblemText = string | readonly (string | Cure)[];

/** A template tag: withCure`Name another with ${{ option: 'encoding' }}.` */
export function withCure(texts: TemplateStringsArray, ...values: (ProblemText | Cure)[]): ProblemText {
  const parts = texts.flatMap((text, at) => [text, values[at] ?? []].flat());
  return parts.every((part) => typeof part === 'string') ? parts.join('') : parts;
}

export function toMessage(text: ProblemText, describe: (cure: Cure) => string): string {
  if (typeof text === 'string') return text;
  return text.map((part) => (typeof part === 'string' ? part : describe(part))).join('');
}

/** The words of the command and the library, which `Problem.message` has. */
export function asFlag(cure: Cure): string {
  if (cure.as === 'subject') return cure.option;
  if (cure.as === 'noun') return 'the flag';
  if (cure.as === 'sentence') {
    return cure.option === 'context'
      ? 'Save a copy and name it with --context FILE, or --context URL=FILE where there are several.'
      : 'Add --date-order dmy or --date-order mdy.';
  }
  const flag = cure.value === undefined ? `--${cure.option}` : `--${cure.option} ${cure.value}`;
  return cure.as === 'add' || cure.as === 'use' ? `${cure.as} ${flag}` : flag;
}
