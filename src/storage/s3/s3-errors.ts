/** What the error codes of S3 mean for the user, from "Error responses" in its API reference. */

/** The same request may succeed later. The last three mean that the body was damaged on its way. */
export const TRANSIENT_CODES: readonly string[] = [
  'InternalError',
  'ServiceUnavailable',
  'SlowDown',
  'RequestTimeout',
  'ConditionalRequestConflict',
  'OperationAborted',
  'IncompleteBody',
  'BadDigest',
  'XAmzContentSHA256Mismatch',
];

const WRONG_KEYS = ['InvalidAccessKeyId', 'SignatureDoesNotMatch', 'InvalidToken', 'InvalidSecurity'];
const EXPIRED_KEYS = ['ExpiredToken', 'TokenRefreshRequired'];
const WRONG_REGION = [
  'PermanentRedirect',
  'TemporaryRedirect',
  'AuthorizationHeaderMalformed',
  'IllegalLocationConstraintException',
];

const CURES: ReadonlyMap<string, string> = new Map([
  ['NoSuchBucket', 'Create the bucket, or correct its name.'],
  ['InvalidBucketName', "Correct the bucket's name."],
  ['RequestTimeTooSkewed', "Correct this machine's clock."],
  ['InvalidObjectState', 'Restore the object from its archive tier first.'],
  ['KeyTooLongError', 'This server allows only shorter keys. Use a shorter prefix.'],
  ['EntityTooLarge', 'The file is larger than this server allows.'],
  [
    'NoSuchUpload',
    "The upload was aborted meanwhile. Check the bucket's lifecycle rules, and publish again.",
  ],
]);

interface Context {
  readonly status?: number;
  readonly bucket: string;
  /** Where the credentials came from. */
  readonly origin: string;
  /** The bucket's region, if the reply names it. */
  readonly region?: string;
}

/** For an error that is not transient. */
export function cureForS3Error(code: string, { status, bucket, origin, region }: Context): string {
  if (WRONG_KEYS.includes(code)) return `Check the credentials in ${origin}.`;
  if (EXPIRED_KEYS.includes(code)) return `Renew the credentials in ${origin}.`;
  if (WRONG_REGION.includes(code)) return `Set AWS_REGION to ${region ?? "the bucket's region"}.`;
  if (code === 'AccessDenied' || code === 'HTTP 401' || code === 'HTTP 403')
    return `Check the credentials in ${origin}, and their rights to ${bucket}.`;
  if (status === 507 || /Quota|StorageFull/.test(code)) return 'Free some space, or raise the quota.';
  return CURES.get(code) ?? "Check the endpoint, and look the error up in the server's manual.";
}
