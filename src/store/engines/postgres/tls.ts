/** What sslmode and the certificate parameters ask for, from "SSL Support" in libpq's manual. */
import { existsSync, readdirSync } from 'node:fs';
import { isIP } from 'node:net';
import { delimiter, join } from 'node:path';
import {
  checkServerIdentity,
  createSecureContext,
  rootCertificates,
  type ConnectionOptions,
  type PeerCertificate,
  type SecureContextOptions,
} from 'node:tls';
import { messageOf } from '../../../premis/problem.js';
import { invalidUrl } from './address.js';
import { choiceOf, readNamedFile, userFile, type ConnectionParameters } from './parameters.js';

/** Whether each attempt to connect uses TLS. `no-verify` is the Node driver's own. */
const ATTEMPTS = {
  disable: [false],
  allow: [false, true],
  prefer: [true, false],
  require: [true],
  'verify-ca': [true],
  'verify-full': [true],
  'no-verify': [true],
};

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;

/** Debian's, Red Hat's, SUSE's, and that of Alpine, macOS and the BSDs. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

function systemAuthorities(env: NodeJS.ProcessEnv): string[] {
  const bundle = env.SSL_CERT_FILE || SYSTEM_BUNDLES.find((path) => existsSync(path));
  const hashed = (env.SSL_CERT_DIR ?? '')
    .split(delimiter)
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^[\da-f]{8}\.\d+$/.test(name))
        .map((name) => join(folder, name)),
    );
  const files = [bundle ?? '', env.NODE_EXTRA_CA_CERTS ?? '', ...hashed].filter((path) => existsSync(path));
  return [...files.map((path) => readNamedFile('sslrootcert', path)), ...(bundle ? [] : rootCertificates)];
}

/** Unlike Node, libpq also finds an IP address among the names, if the certificate lists no addresses. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const names = (certificate.subjectaltname ?? '').split(', ');
  const listsAddresses = names.some((name) => name.startsWith('IP Address:'));
  if (isIP(host) && (names.includes(`DNS:${host}`) || (!listsAddresses && certificate.subject.CN === host)))
    return undefined;
  return checkServerIdentity(host, certificate);
}

export class TlsSettings {
  readonly negotiation: 'postgres' | 'direct';
  readonly #mode: keyof typeof ATTEMPTS;
  readonly #versions: SecureContextOptions;
  readonly #parameters: ConnectionParameters;
  readonly #env: NodeJS.ProcessEnv;
  readonly #warn: (message: string) => void;

  constructor(parameters: ConnectionParameters, env: NodeJS.ProcessEnv, warn: (message: string) => void) {
    this.#parameters = parameters;
    this.#env = env;
    this.#warn = warn;
    this.negotiation = choiceOf(parameters, 'sslnegotiation', ['postgres', 'direct']) ?? 'postgres';
    const [isSystem, isDirect] = [parameters.sslrootcert === 'system', this.negotiation === 'direct'];
    const given = parameters.sslmode === 'no-verify' ? 'no-verify' : choiceOf(parameters, 'sslmode', MODES);
    this.#mode = given ?? (isSystem || isDirect ? 'verify-full' : 'prefer');
    // Anyone can get a certificate from a public authority, so only its name proves anything.
    if (isSystem && this.#mode !== 'verify-full')
      throw invalidUrl(`sslrootcert=system needs sslmode=verify-full, and not ${this.#mode}.`);
    if (isDirect && this.attempts.includes(false))
      throw invalidUrl(`sslnegotiation=direct needs sslmode=require or stronger, and not ${this.#mode}.`);
    this.#versions = {
      minVersion: choiceOf(parameters, 'ssl_min_protocol_version', VERSIONS),
      maxVersion: choiceOf(parameters, 'ssl_max_protocol_version', VERSIONS),
    };
  }

  /** Whether to use TLS, for each attempt in turn. */
  get attempts(): readonly boolean[] {
    return ATTEMPTS[this.#mode];
  }

  /** The text of the file that the parameter names, or else of the usual one. Nothing if it may be absent, and is. */
  #read(
    name: 'sslrootcert' | 'sslcrl' | 'sslcert' | 'sslkey',
    usual: string,
    isNeeded = false,
  ): string | undefined {
    const given = this.#parameters[name];
    const path = given ?? userFile(this.#env, `.postgresql/${usual}`, usual);
    if (isNeeded || existsSync(path)) return readNamedFile(name, path);
    if (given) this.#warn(`PostgreSQL's ${name} is ignored, since there is no file ${given}.`);
    return undefined;
  }

  #authorities(): string | string[] | undefined {
    const { sslrootcert } = this.#parameters;
    if (this.#mode === 'no-verify') return undefined;
    if (sslrootcert === 'system') return systemAuthorities(this.#env);
    const text = this.#read(
      'sslrootcert',
      'root.crt',
      this.#mode.startsWith('verify') && sslrootcert !== undefined,
    );
    if (text === undefined || text.includes('CERTIFICATE-----')) return text;
    throw invalidUrl(
      `PostgreSQL's sslrootcert, ${sslrootcert ?? 'root.crt'}, holds no certificate in PEM form.`,
    );
  }

  /** The files are read for each connection, so that a renewed certificate needs no restart. */
  optionsFor(host: string): ConnectionOptions {
    const ca = this.#authorities();
    const crl = this.#read('sslcrl', 'root.crl')?.match(/-----BEGIN X509 CRL[^]+?END X509 CRL-----/g);
    const cert = this.#read('sslcert', 'postgresql.crt');
    const key = cert && this.#read('sslkey', 'postgresql.key', true);
    // Where libpq would stop for want of a root certificate, Node's public authorities serve, with the name checked.
    const verifies = this.#mode.startsWith('verify');
    const checksName = this.#mode === 'verify-full' || (verifies && !ca);
    if (crl === null) throw invalidUrl("PostgreSQL's sslcrl holds no revocation list in PEM form.");
    try {
      return {
        secureContext: createSecureContext({
          ...this.#versions,
          ca,
          crl,
          cert,
          key,
          passphrase: this.#parameters.sslpassword ?? '',
        }),
        servername: isIP(host) ? undefined : host,
        rejectUnauthorized: verifies || ca !== undefined,
        checkServerIdentity: (_, certificate) => (checksName ? checkName(host, certificate) : undefined),
      };
    } catch (thrown) {
      throw invalidUrl(
        `The TLS files for PostgreSQL cannot be used (${messageOf(thrown)}). Check sslcert, sslkey, sslpassword and sslcrl.`,
      );
    }
  }
}
