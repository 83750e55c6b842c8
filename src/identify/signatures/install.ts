/** Puts signature files where they are found, from disk or from PRONOM. */
import { mkdir, rename, writeFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { isObject } from '../../formats/json/values.js';
import { bytesSource, headOf, type Source } from '../../formats/source.js';
import { withTemporaryPath } from '../../formats/spill/temporary-files.js';
import { sendRequest } from '../../net/request.js';
import { succeeded } from '../../net/responses.js';
import { failure, messageOf, quote, type AnnalsError } from '../../premis/problem.js';
import { VERSION } from '../../premis/product.js';
import { readSignatureFile, type SignatureFile } from './signature-file.js';

/** PRONOM's list of its releases. */
export const RELEASES_URL = 'https://pronom.nationalarchives.gov.uk/signatures.json';

/** The official binary file has under 4 MiB. */
const LARGEST_FILE = 64 * 2 ** 20;
const TIMEOUT_MS = 5 * 60_000;

/** Installed names come from the content alone, never from a server or a user. */
function nameOf({ kind, version, name }: SignatureFile): string {
  if (!/^\d+$/.test(version)) {
    const message = `The version ${quote(version)} is not a number, so it cannot be ranked among others. Correct it.`;
    throw failure('input', 'bad-signature-file', message, { file: name });
  }
  return kind === 'binary' ? `DROID_SignatureFile_V${version}.xml` : `container-signature-v${version}.xml`;
}

async function writeWhole(folder: string, name: string, bytes: Buffer): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await withTemporaryPath(folder, async (partial) => {
      await writeFile(partial, bytes, { flush: true });
      await rename(partial, join(folder, name));
    });
  } catch (thrown) {
    const message = `Signatures cannot be installed here (${messageOf(thrown)}). Name another folder with --signatures.`;
    throw failure('unavailable', 'signatures-not-installed', message, { file: folder });
  }
}

/** Installs nothing unless every file can be read. Earlier versions stay, since events refer to them. */
export async function installSignatures(
  sources: readonly Source[],
  folder: string,
): Promise<SignatureFile[]> {
  const checked = [];
  for (const source of sources) {
    const bytes = await headOf(source, LARGEST_FILE + 1);
    if (bytes.length > LARGEST_FILE) {
      const message = `This is larger than ${LARGEST_FILE} bytes, which no signature file is. Check what was named.`;
      throw failure('too-large', 'limit-exceeded', message, { file: source.name });
    }
    const file = await readSignatureFile(bytesSource(bytes, source.name));
    checked.push({ file, bytes, name: nameOf(file) });
  }
  for (const { name, bytes } of checked) await writeWhole(folder, name, bytes);
  return checked.map(({ file }) => file);
}

function downloadFailure(url: string, cause: string): AnnalsError {
  const message = `The download failed: ${cause}. Try again, or get the two files another way and use "annals signatures add".`;
  return failure('unavailable', 'download-failed', message, { file: url });
}

async function get(url: URL, redirectsLeft = 20): Promise<IncomingMessage> {
  const request = {
    method: 'GET',
    path: url.pathname + url.search,
    headers: { 'user-agent': `annals/${VERSION}` },
  };
  const timeoutError = () => new Error('the server fell silent');
  const response = await sendRequest(url, request, { timeout: TIMEOUT_MS, timeoutError }).response;
  if (succeeded(response)) return response;
  const { statusCode = 0, headers } = response.destroy();
  if (statusCode < 400 && headers.location && redirectsLeft > 0)
    return get(new URL(headers.location, url), redirectsLeft - 1);
  throw new Error(`the server answered ${statusCode}`);
}

function download(url: string): Source {
  return {
    name: url,
    async *open() {
      try {
        yield* await get(new URL(url));
      } catch (thrown) {
        throw downloadFailure(url, messageOf(thrown));
      }
    },
  };
}

/** The newest binary and container signature file that the list of releases at `url` names. */
export async function latestReleases(url: string): Promise<Source[]> {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw failure('usage', 'invalid-option', `${quote(url)} is not an http or https address.`);
  }
  const text = new TextDecoder().decode(await headOf(download(url), LARGEST_FILE));
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch {
    throw downloadFailure(url, "the answer is not JSON, as PRONOM's signatures.json is");
  }
  return ['latest_signature', 'latest_container_signature'].map((member) => {
    const release = isObject(list) ? list[member] : undefined;
    const location = isObject(release) ? release.location : undefined;
    if (typeof location !== 'string' || !URL.canParse(location, url)) {
      throw downloadFailure(url, `the list gives no location for ${member}`);
    }
    const target = new URL(location, url);
    // The user chose whom to trust; the list cannot widen that.
    if (target.origin !== new URL(url).origin) {
      throw downloadFailure(url, `the list points to another server, ${target.origin}`);
    }
    return download(target.href);
  });
}
