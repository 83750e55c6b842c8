/** Splits JSON text of any size into values small enough to parse, each with its line. */
import { LIMITS } from '../../premis/limits.js';
import { failure, messageOf, quote, type Problem } from '../../premis/problem.js';
import { repeatedMember } from './repeats.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export interface JsonValue {
  /**
   * `whole`: a value at the top. `item`: one from a list. `envelope`: an object whose list was
   * taken apart; it comes after the items, with that list empty.
   */
  readonly role: 'whole' | 'item' | 'envelope';
  readonly value: unknown;
  readonly line: number;
  /** For an item in an envelope: the name of its list, and the members that stand before the list. */
  readonly list?: string;
  readonly head?: JsonObject;
  /** A warning, for the reader to pass on. */
  readonly problem?: Problem;
}

const CURE = 'Mend the file, or get it again.';

function malformed(cause: string, line: number) {
  return failure('input', 'malformed-json', `This is not well-formed JSON: ${cause}. ${CURE}`, { line });
}

/** `JSON.parse`, failing with the line of the fault. `line` is where `text` begins. */
function parsed(text: string, line: number): unknown {
  try {
    return JSON.parse(text);
  } catch (thrown) {
    const [, cause = '', position] =
      /^(.*?)(?: in JSON)?(?: at position (\d+).*)?$/s.exec(messageOf(thrown)) ?? [];
    // V8 gives either a position, or an excerpt that begins ten characters before the fault.
    const excerpt = /, \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(cause)?.[1];
    const nearExcerpt = excerpt ? text.indexOf(excerpt) + 10 : 0;
    const at = Number(position ?? nearExcerpt);
    const reason = cause.replace(/, (\.\.\.)?".* is not valid JSON$/s, '').replace(/\s+/g, ' ');
    throw malformed(
      reason.charAt(0).toLowerCase() + reason.slice(1),
      line + text.slice(0, at).split('\n').length - 1,
    );
  }
}

const TOO_DEEP = `The JSON is nested more than ${LIMITS.depth} levels deep. Flatten it.`;

const [NEWLINE, SPACE, QUOTE, COMMA, BACKSLASH] = [10, 32, 34, 44, 92];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const LAST_NAME = /"([^"]*)"\s*:\s*$/;
const NAME_WINDOW = 200;

function nestsTooDeep(text: string): boolean {
  let [depth, inString] = [0, false];
  for (let at = 0; at < text.length && depth <= LIMITS.depth; at += 1) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) inString = !inString;
    else if (inString) at += Number(code === BACKSLASH);
    else if (code === OPEN_OBJECT || code === OPEN_LIST) depth += 1;
    else if (code === CLOSE_OBJECT || code === CLOSE_LIST) depth -= 1;
  }
  return depth > LIMITS.depth;
}

/** Counts brackets, those in strings too: a quick way to clear almost every text. */
function mayNestTooDeep(text: string): boolean {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0 && count <= LIMITS.depth; at = text.indexOf(bracket, at + 1))
      count += 1;
  }
  return count > LIMITS.depth;
}

/** Parses a text that stands alone, such as a line, a cell or a request's body, within the limit on depth. */
export function parseJson(text: string, line = 1): unknown {
  if (mayNestTooDeep(text) && nestsTooDeep(text))
    throw failure('too-large', 'limit-exceeded', TOO_DEEP, { line });
  return parsed(text, line);
}

interface OpenList {
  readonly name?: string;
  readonly head?: JsonObject;
  /** The envelope's text up to the list, and its first line. */
  readonly envelope?: { readonly text: string; readonly line: number };
  last: 'start' | 'item' | 'comma';
}

/** Finds where values begin and end, and leaves the rest of the syntax to `JSON.parse`. */
class Splitter {
  readonly #lists: readonly string[];
  #found: JsonValue[] = [];
  #line = 1;
  #list: OpenList | undefined;
  /** The unfinished value's text from earlier pieces; absent between values. */
  #text: string | undefined;
  #firstLine = 1;
  /** The lines that an envelope's text lacks, since its lists were taken out. */
  #linesTaken = 0;
  #role: JsonValue['role'] = 'whole';
  #depth = 0;
  #inString = false;
  #escaped = false;

  constructor(lists: readonly string[]) {
    this.#lists = lists;
  }

  write(piece: string): JsonValue[] {
    this.#found = [];
    for (let at = 0; at < piece.length;) {
      at = this.#text === undefined ? this.#between(piece, at) : this.#within(piece, at, this.#text);
    }
    this.#checkLength(this.#text);
    return this.#found;
  }

  #checkLength(text = ''): void {
    if (text.length > LIMITS.recordLength)
      throw this.#tooLarge(`One value is longer than ${LIMITS.recordLength} characters. Split it.`);
  }

  end(): JsonValue[] {
    const line = this.#line;
    const found = this.write(' ');
    if (this.#text !== undefined)
      throw malformed(`it ends within the value that begins on line ${this.#firstLine}`, line);
    if (this.#list) throw malformed('it ends before its list is closed', line);
    return found;
  }

  #tooLarge(message: string) {
    return failure('too-large', 'limit-exceeded', message, { line: this.#line });
  }

  #between(piece: string, at: number): number {
    const code = piece.charCodeAt(at);
    const list = this.#list;
    // Between values at the top there may be the byte-order marks of joined files, or a DOS end mark.
    if (code <= SPACE || code === 0xfeff) {
      if (code === NEWLINE) this.#line += 1;
    } else if (!list && code === OPEN_LIST) {
      this.#list = { last: 'start' };
    } else if (list?.last === 'item' && code === COMMA) {
      list.last = 'comma';
    } else if (list && list.last !== 'comma' && code === CLOSE_LIST) {
      this.#list = undefined;
      if (list.envelope) this.#resume(list.envelope.text, list.envelope.line);
    } else if (list?.last === 'item') {
      throw malformed(`a comma or "]" is missing before ${quote(piece.charAt(at))}`, this.#line);
    } else if (code === COMMA || code === CLOSE_LIST || code === CLOSE_OBJECT) {
      throw malformed(`${quote(piece.charAt(at))} stands where a value should`, this.#line);
    } else {
      this.#begin(list ? 'item' : 'whole', '', this.#line, 0);
      return at;
    }
    return at + 1;
  }

  #begin(role: JsonValue['role'], text: string, line: number, depth: number): void {
    this.#role = role;
    this.#text = text;
    this.#firstLine = line;
    this.#depth = depth;
    this.#linesTaken = 0;
  }

  #resume(envelope: string, line: number): void {
    this.#begin('envelope', `${envelope}[]`, line, 1);
    this.#linesTaken = this.#line - line - envelope.split('\n').length + 1;
  }

  #within(piece: string, start: number, earlier: string): number {
    let inString = this.#inString;
    let at = this.#escaped ? start + 1 : start;
    for (; at < piece.length; at += 1) {
      const code = piece.charCodeAt(at);
      if (inString) {
        if (code === BACKSLASH) at += 1;
        else if (code === QUOTE) inString = false;
        else if (code === NEWLINE) throw malformed('a string is not closed on its line', this.#line);
      } else if (code === QUOTE) {
        inString = true;
      } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        const mayOpen = code === OPEN_LIST && this.#depth === 1 && this.#role !== 'item';
        if (mayOpen && this.#openList(earlier + piece.slice(start, at))) return at + 1;
        this.#depth += 1;
        if (this.#depth > LIMITS.depth) throw this.#tooLarge(TOO_DEEP);
      } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
        if (this.#depth === 0) return this.#finish(earlier + piece.slice(start, at), at);
        this.#depth -= 1;
        if (this.#depth === 0) return this.#finish(earlier + piece.slice(start, at + 1), at + 1);
      } else if (this.#depth === 0 && (code <= SPACE || code === COMMA)) {
        return this.#finish(earlier + piece.slice(start, at), at);
      } else if (code === NEWLINE) {
        this.#line += 1;
      }
    }
    this.#inString = inString;
    this.#escaped = at > piece.length;
    this.#text = earlier + piece.slice(start);
    return piece.length;
  }

  #openList(text: string): boolean {
    const name = LAST_NAME.exec(text.slice(-NAME_WINDOW))?.[1];
    if (name === undefined || !this.#lists.includes(name)) return false;
    const head = parsed(`${text}[]}`, this.#firstLine + this.#linesTaken);
    if (!isObject(head)) return false;
    this.#list = { name, head, envelope: { text, line: this.#firstLine }, last: 'start' };
    this.#reset();
    return true;
  }

  #finish(text: string, next: number): number {
    const [role, line, list] = [this.#role, this.#firstLine, this.#list];
    this.#checkLength(text);
    const value = parsed(text, line + this.#linesTaken);
    const problem = repeatedMember(text, value, line);
    this.#found.push({ role, value, line, list: list?.name, head: list?.head, problem });
    if (list) list.last = 'item';
    this.#reset();
    return next;
  }

  #reset(): void {
    this.#text = undefined;
    this.#inString = false;
    this.#escaped = false;
  }
}

/**
 * The values of one JSON document, or of several in a row. A list at the top is taken apart, and so is
 * one that an object at the top holds under a name in `lists`. Throws `malformed-json` with the line.
 */
export async function* splitJson(
  pieces: AsyncIterable<string>,
  lists: readonly string[] = [],
): AsyncGenerator<JsonValue> {
  const splitter = new Splitter(lists);
  for await (const piece of pieces) {
    for (const value of splitter.write(piece)) yield value;
  }
  yield* splitter.end();
}
