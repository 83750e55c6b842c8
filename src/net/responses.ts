/** What a response is, whoever sent it: the server itself, or a proxy in front of it. */
import type { IncomingMessage } from 'node:http';
import { isObject, type JsonObject } from '../formats/json/values.js';

const BUSY = [408, 429, 500, 502, 503, 504];

export function succeeded({ statusCode = 0 }: IncomingMessage): boolean {
  return statusCode >= 200 && statusCode < 300;
}

export function isBusyResponse({ statusCode = 0 }: IncomingMessage): boolean {
  return BUSY.includes(statusCode);
}

/** By its media type, or by the `text` of its body. */
export function isWebPage({ headers }: IncomingMessage, text = ''): boolean {
  return /html/i.test(headers['content-type'] ?? '') || /<(!doctype html|html|body|form)\b/i.test(text);
}

/** A web page in a few words, for a message. */
export function describeWebPage(html: string): string {
  const title = /<title[^<>]*>([^<]+)/i.exec(html.slice(0, 65_536))?.[1];
  return title ? `a web page, "${title.trim()}"` : 'a web page';
}

export interface TextResponse {
  readonly reply: IncomingMessage;
  readonly text: string;
}

export function parseJsonObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
