import { join } from 'node:path';
import { expect, test } from 'vitest';
import { archive } from '../../support/copies.js';
import { s3Server } from '../../support/destinations.js';
import { refusal } from '../../support/problems.js';
import { folderWith } from '../../support/scratch.js';

const keys = (name) => `aws_access_key_id = ${name}\naws_secret_access_key = secret/+=\n`;

function homeFor(endpoint) {
  return folderWith({
    '.aws/credentials': `[default]\n${keys('usual')}\n[work]\n${keys('work')}aws_session_token = token==\n[half]\naws_access_key_id = x\n`,
    '.aws/config': [
      `[default]\nregion = eu-north-1\nendpoint_url = ${endpoint}\n`,
      `[profile work]\nregion = eu-west-2 # London\nservices = local\n`,
      `[services local]\ns3 =\n  endpoint_url = ${endpoint}\n`,
      `[profile role]\n${keys('base')}role_arn = arn:aws:iam::1:role/x\nsource_profile = role\n`,
      `[profile program]\ncredential_process = false\n`,
    ].join(''),
    // As Notepad saves it.
    other: `\uFEFF[default]\n${keys('other')}`.replaceAll('\n', '\r\n'),
    'other-config': `[profile inline]\n${keys('inline').replace(/^\w+/gm, (name) => name.toUpperCase())}`,
  });
}

test.each([
  [{}, 'usual', 'eu-north-1'],
  [{ AWS_PROFILE: 'work' }, 'work', 'eu-west-2', 'token=='],
  [
    { AWS_PROFILE: 'work', AWS_REGION: 'us-west-1', AWS_SESSION_TOKEN: 'stale' },
    'work',
    'us-west-1',
    'token==',
  ],
  [{ AWS_PROFILE: 'work', AWS_ACCESS_KEY_ID: 'set', AWS_SECRET_ACCESS_KEY: 's' }, 'set', 'eu-west-2'],
  [{ AWS_SHARED_CREDENTIALS_FILE: '~/other' }, 'other', 'eu-north-1'],
  [{ AWS_CONFIG_FILE: '~/other-config', AWS_PROFILE: 'inline' }, 'inline', 'us-east-1'],
])('%o signs as %s for %s', async (variables, key, region, token = undefined) => {
  const [{ sip, publish }, s3] = [await archive(), await s3Server()];
  const { endpoint } = s3.options;
  const env = { HOME: homeFor(endpoint), ...variables };
  expect((await publish(await sip(), 's3://archive/sip', { env, endpoint })).published).toBe(true);
  const { authorization, 'x-amz-security-token': sent } = s3.requests.at(-1).headers;
  expect([/Credential=(\w+)\/\d+\/([\w-]+)/.exec(authorization).slice(1), sent]).toEqual([
    [key, region],
    token,
  ]);
});

test("a profile's endpoint is used, unless a variable names another", async () => {
  const { awsSettings } = await import('../../../src/storage/s3/aws-settings.js');
  const [HOME, other] = [homeFor('http://127.0.0.1:1'), 'http://127.0.0.1:2'];
  const all = [{}, { AWS_PROFILE: 'work' }, { AWS_ENDPOINT_URL: other }].map((env) =>
    awsSettings({ HOME, ...env }),
  );
  expect((await Promise.all(all)).map(({ endpoint }) => endpoint)).toEqual([
    'http://127.0.0.1:1',
    'http://127.0.0.1:1',
    other,
  ]);
});

test('credentials that cannot be had are explained, and no others are used in their place', async () => {
  const [{ sip, publish }, s3] = [await archive(), await s3Server()];
  const [folder, HOME, { endpoint }] = [await sip(), homeFor(s3.options.endpoint), s3.options];
  s3.requests.length = 0;
  for (const [variables, cause] of [
    [{ AWS_PROFILE: 'typo' }, `no profile "typo" in ${join(HOME, '.aws/credentials')}`],
    [{ AWS_PROFILE: 'half' }, 'lacks aws_access_key_id or aws_secret_access_key'],
    [{ AWS_PROFILE: 'role' }, 'by role_arn'],
    [{ AWS_PROFILE: 'program' }, 'by credential_process'],
    [{ AWS_SHARED_CREDENTIALS_FILE: HOME }, 'cannot be read (EISDIR'],
    [{ AWS_ACCESS_KEY_ID: 'set' }, 'Only one of'],
    [{ HOME: undefined }, 'no profile "default".'],
  ]) {
    const env = { HOME, ...variables };
    expect(await refusal(publish(folder, 's3://archive/sip', { env, endpoint }))).toMatchObject([
      { code: 'missing-credentials', message: expect.stringContaining(cause) },
    ]);
  }
  expect(s3.requests).toEqual([]);
});
