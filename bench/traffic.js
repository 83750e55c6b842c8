/** A light HTTP client, so that most of the two cores is left to the server. */
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { connect } from 'node:net';

const CONNECTIONS = 16;
const agent = new Agent({ keepAlive: true });

/** Milliseconds until the whole answer has come. */
export function latency(url, token) {
  const began = performance.now();
  return new Promise((resolve, reject) => {
    get(url, { agent, headers: { authorization: `Bearer ${token}` } }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${url} gave ${response.statusCode}.`));
      response.resume().on('end', () => resolve(performance.now() - began));
    }).on('error', reject);
  });
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

async function postAll(url, bodies, { token, type }) {
  const { hostname, port, pathname, host } = new URL(url);
  const socket = connect(Number(port), hostname).setEncoding('latin1').setNoDelay();
  await once(socket, 'connect');
  const head = `POST ${pathname} HTTP/1.1\r\nhost: ${host}\r\nauthorization: Bearer ${token}\r\ncontent-type: ${type}\r\n`;
  await new Promise((resolve, reject) => {
    let answer = '';
    const send = (body = bodies.pop()) =>
      body ? socket.write(`${head}content-length: ${body.length}\r\n\r\n${body}`) : resolve();
    socket.on('error', reject).on('data', (chunk) => {
      answer += chunk;
      const length = /content-length: (\d+)\r\n/i.exec(answer)?.[1];
      if (!length || answer.length < answer.indexOf('\r\n\r\n') + 4 + Number(length)) return;
      if (!answer.startsWith('HTTP/1.1 201')) return reject(new Error(`A POST was answered with ${answer}`));
      answer = '';
      send();
    });
    send();
  }).finally(() => socket.destroy());
}

/** Acknowledged POSTs a second over 16 connections, shared among the addresses. The first fifth warms up. */
export async function postRate(urls, bodies, options) {
  const run = (some) =>
    Promise.all(
      Array.from({ length: CONNECTIONS }, (_, at) => postAll(urls[at % urls.length], some, options)),
    );
  const warming = Math.floor(bodies.length / 5);
  await run(bodies.slice(0, warming));
  const began = performance.now();
  await run(bodies.slice(warming));
  return (bodies.length - warming) / ((performance.now() - began) / 1000);
}
