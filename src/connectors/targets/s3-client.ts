import { createHash } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import { targetOptions, type TargetSettings } from '../../config/options/targets.js';
import { printable } from '../../runtime/errors/printable.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { encodePath, HttpClient, type HttpReply } from './http-client.js';

export interface S3Request {
  method: 'GET' | 'PUT' | 'DELETE';
  key?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array;
  /** Error codes that are an answer rather than a failure. */
  expect?: string[];
}

interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of each such element. S3's replies are flat enough to need no XML parser. */
export function elements(xml: Buffer, name: string): string[] {
  return [...xml.toString().matchAll(new RegExp(`<${name}>([^<]*)</${name}>`, 'g'))].map(([, text]) =>
    text.replace(/&(#?)(\w+);/g, (entity, numeric: string, code: string) =>
      numeric ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[code] ?? entity),
    ),
  );
}

/** Signed requests to one bucket. Credentials come from options and variables, never from the network. */
export class S3Client {
  readonly http: HttpClient;
  readonly bucketUrl: string;
  readonly options: Partial<TargetSettings>;
  private readonly region: string;
  private readonly credentials: Credentials;
  private readonly cache = new Map<string, ArrayBuffer>();

  constructor(bucket: string, settings: TargetSettings, env = process.env) {
    this.region = settings.s3Region ?? (env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1');
    this.credentials = credentials(settings, env);
    this.http = new HttpClient(settings.archiveTimeout);

    const custom = settings.s3Endpoint ?? endpointVariable(env);
    const amazon = `https://s3.${this.region}.amazonaws.com${this.region.startsWith('cn-') ? '.cn' : ''}`;
    // Amazon's wildcard certificate does not match a bucket name with dots.
    const addressing = settings.s3Addressing ?? (custom || bucket.includes('.') ? 'path' : 'host');
    const endpoint = custom ?? amazon;
    this.options = { s3Endpoint: custom, s3Region: this.region, s3Addressing: addressing };
    this.bucketUrl =
      addressing === 'path' ? `${endpoint}/${bucket}` : endpoint.replace('://', `://${bucket}.`);
    if (!URL.canParse(this.bucketUrl)) {
      throw new Problem(
        'invalid_option',
        `${this.bucketUrl} is no URL: check --s3-region and --s3-addressing.`,
      );
    }
  }

  /** `code` is one of the expected error codes, or undefined on success. */
  async call(request: S3Request): Promise<{ body: Buffer; code?: string }> {
    const { method, key, query = {}, body, expect = [] } = request;
    const search = Object.entries(query).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    const url = `${this.bucketUrl}${key ? `/${encodePath(key)}` : ''}${search.length ? '?' : ''}${search.join('&')}`;
    // The payload is not signed, so this is what lets the server refuse a damaged one.
    const digest = body && { 'content-md5': createHash('md5').update(body).digest('base64') };
    const { region, cache } = this;
    const headers = { ...request.headers, ...digest };
    const signer = new AwsV4Signer({
      ...this.credentials,
      service: 's3',
      region,
      cache,
      method,
      url,
      headers,
    });
    const signed = await signer.sign();
    const reply = await this.http.send({
      method,
      url: signed.url,
      headers: Object.fromEntries(signed.headers),
      body,
    });

    // A copy can fail after its status line has said 200.
    const failed = reply.status >= 300 || (method === 'PUT' && reply.body.includes('<Error>'));
    if (!failed) return { body: reply.body };
    const [code] = elements(reply.body, 'Code');
    if (expect.includes(code)) return { body: reply.body, code };
    throw new Error(this.explain(reply, code));
  }

  private explain({ status, headers, body }: HttpReply, code = `HTTP ${status}`): string {
    const [message = 'no reason given'] = elements(body, 'Message');
    const region = headers['x-amz-bucket-region'] ?? elements(body, 'Region')[0] ?? this.region;
    const hint = region === this.region ? '' : ` (the bucket needs --s3-region ${region})`;
    return printable(`${code}: ${message.slice(0, 300)}${hint}`);
  }
}

function credentials({ s3AccessKey, s3SecretKey }: TargetSettings, env: NodeJS.ProcessEnv): Credentials {
  const [accessKeyId, secretAccessKey, sessionToken] =
    s3AccessKey || s3SecretKey
      ? [s3AccessKey, s3SecretKey]
      : [env.AWS_ACCESS_KEY_ID, env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN];
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken };
  throw new Problem(
    'invalid_option',
    's3:// needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or --s3-access-key and --s3-secret-key.',
  );
}

function endpointVariable(env: NodeJS.ProcessEnv): string | undefined {
  const name = ['AWS_ENDPOINT_URL_S3', 'AWS_ENDPOINT_URL'].find((variable) => env[variable]);
  try {
    return name && targetOptions.s3Endpoint.read(env[name]);
  } catch (error) {
    throw new Problem('invalid_option', `Bad value for ${name}: ${messageOf(error)}`);
  }
}
