/** Credentials, region and endpoint, from the variables and files that the AWS command line reads. */
import type aws4 from 'aws4';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, failure, messageOf, quote, type AnnalsError } from '../../premis/problem.js';
import { homeFolder } from '../local-paths.js';

export interface AwsSettings {
  readonly credentials: aws4.Credentials;
  /** Where the credentials came from, for messages. */
  readonly origin: string;
  readonly region: string;
  readonly endpoint?: string;
}

type Section = Readonly<Record<string, string | undefined>>;

/** Keys that these settings stand for come from another program or service, which Annals does not call. */
const INDIRECT = ['role_arn', 'sso_session', 'sso_start_url', 'login_session'];

const missing = (message: string) => failure('unauthenticated', 'missing-credentials', message);

/** An `env` that the caller made leads to no file that it does not name. */
function filesOf(env: NodeJS.ProcessEnv): { filepath: string; configFilepath: string } {
  const home = env.HOME || env.USERPROFILE || (env === process.env ? homeFolder() : '');
  const path = (given: string | undefined, name: string) =>
    given ? given.replace(/^~(?=[\\/])/, () => home) : home && join(home, '.aws', name);
  return {
    filepath: path(env.AWS_SHARED_CREDENTIALS_FILE, 'credentials'),
    configFilepath: path(env.AWS_CONFIG_FILE, 'config'),
  };
}

/** The sections of both files, merged. A profile is under its name, a list of endpoints under `services.NAME`. */
async function sectionsIn(files: ReturnType<typeof filesOf>): Promise<Partial<Record<string, Section>>> {
  if (!Object.values(files).some((file) => existsSync(file))) return {};
  const { parseKnownFiles } = await import('@smithy/core/config');
  return parseKnownFiles({ ...files, ignoreCache: true });
}

/** The SDK takes a file that it cannot read for an empty one, so the true cause is looked for here. */
async function noKeys(name: string, found: boolean, paths: readonly string[]): Promise<AnnalsError> {
  for (const path of paths) {
    try {
      await readFile(path);
    } catch (thrown) {
      if (codeOf(thrown) !== 'ENOENT')
        return missing(`The AWS file ${path} cannot be read (${messageOf(thrown)}).`);
    }
  }
  const lack = found
    ? `The profile ${quote(name)} lacks aws_access_key_id or aws_secret_access_key.`
    : `There is no profile ${quote(name)}${paths.length > 0 ? ` in ${paths.join(' or ')}` : ''}.`;
  return missing(
    `S3 needs credentials. ${lack} Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or name a profile in AWS_PROFILE.`,
  );
}

function credentialsOf(id?: string, secret?: string, token?: string): aws4.Credentials | undefined {
  if (!id || !secret) return undefined;
  // Both go into headers.
  if (!/^[ -~]*$/.test(id + (token ?? '')))
    throw missing('The AWS access key or session token has strange characters. Copy it again.');
  return { accessKeyId: id, secretAccessKey: secret, sessionToken: token || undefined };
}

/** A variable overrides the profile. No other program is run, and no metadata service is asked. */
export async function awsSettings(env: NodeJS.ProcessEnv): Promise<AwsSettings> {
  const files = filesOf(env);
  const sections = await sectionsIn(files);
  const name = env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE || 'default';
  // The AWS command line takes a setting's name in any case, and people paste the variables' names.
  const profile: Section = Object.fromEntries(
    Object.entries(sections[name] ?? {}).map(([key, value]) => [key.toLowerCase(), value]),
  );

  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || profile.region || 'us-east-1';
  if (!/^[\w-]+$/.test(region)) {
    const message = `${quote(region)} is no region. Correct AWS_REGION, or the profile's region.`;
    throw failure('usage', 'invalid-location', message);
  }
  const endpoint =
    env.AWS_ENDPOINT_URL_S3 ||
    env.AWS_ENDPOINT_URL ||
    sections[`services.${profile.services}`]?.['s3.endpoint_url'] ||
    profile.endpoint_url;

  const { AWS_ACCESS_KEY_ID: id, AWS_SECRET_ACCESS_KEY: secret } = env;
  if (id || secret) {
    const credentials = credentialsOf(id, secret, env.AWS_SESSION_TOKEN);
    if (credentials) return { credentials, origin: 'the AWS_* variables', region, endpoint };
    throw missing('Only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set. Set both, or neither.');
  }

  const { aws_access_key_id, aws_secret_access_key, aws_session_token } = profile;
  const credentials = credentialsOf(aws_access_key_id, aws_secret_access_key, aws_session_token);
  const indirect = [...INDIRECT, ...(credentials ? [] : ['credential_process'])].find((key) => profile[key]);
  if (indirect) {
    throw missing(
      `The AWS profile ${quote(name)} gets its keys by ${indirect}, which Annals does not follow. Set the variables that "aws configure export-credentials --format env" prints.`,
    );
  }
  if (!credentials) throw await noKeys(name, name in sections, Object.values(files).filter(Boolean));
  return { credentials, origin: `the AWS profile ${quote(name)}`, region, endpoint };
}
