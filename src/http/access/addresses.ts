import { BlockList, isIP } from 'node:net';
import { failure, quote } from '../../premis/problem.js';

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** A test for being in any of the ranges, each an address or in CIDR notation. */
export function addressRanges(ranges: readonly string[]): (address: string | undefined) => boolean {
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = '', length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
    const longest = isIP(address) === 6 ? 128 : 32;
    const bits = Number(length ?? longest);
    if (!isIP(address) || bits > longest) {
      const message = `${quote(range)} is not a range of addresses. Give one such as 10.1.0.0/16, or one address.`;
      throw failure('usage', 'invalid-range', message);
    }
    list.addSubnet(address, bits, familyOf(address));
  }
  return (address = '') => ranges.length > 0 && isIP(address) !== 0 && list.check(address, familyOf(address));
}

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

/** For an address, or the value of a Host header. */
export function isLoopback(host: string): boolean {
  return host === '::1' || LOOPBACK.test(plainAddress(host));
}

/** An IPv4 address as such, also if it came through an IPv6 socket. */
export function plainAddress(address: string | undefined = ''): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '');
}

/** The key under which failed sign-ins are counted. In IPv6 that is the /64, all of which one machine can use. */
export function networkOf(given: string | undefined): string {
  const address = plainAddress(given);
  if (isIP(address) !== 6) return address.slice(0, 64);
  const [head = [], tail = []] = address.split('::').map((part) => (part === '' ? [] : part.split(':')));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':');
}
