import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { Backoff } from '../../runtime/retry/backoff.js';

/** Those of Kafka's error codes that are raised or tested by number. */
export const ERROR_CODE = { unknownTopic: 3, noLeader: 5, topicExists: 36, invalidReplicationFactor: 38 };

interface KafkaError {
  name?: string;
  code?: string | number;
  type?: string;
  retriable?: boolean;
}

/** Kafka's own name for the error, such as `OFFSET_OUT_OF_RANGE`, if a broker answered with one. */
export function errorType(error: unknown): string | undefined {
  const { type, cause } = (error ?? {}) as KafkaError & ErrorOptions;
  return type ?? (cause ? errorType(cause) : undefined);
}

/** Whether the same request may succeed when the brokers have settled. */
export function isRetriable(error: unknown): boolean {
  const { retriable, cause } = (error ?? {}) as KafkaError & ErrorOptions;
  return retriable ?? (cause ? isRetriable(cause) : false);
}

/** By Kafka's error type, Node's error code, or the class of kafkajs's error. */
const ADVICE: [codes: string[], advice: string][] = [
  [
    ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'KafkaJSConnectionError'],
    "Check --kafka, and the brokers' advertised.listeners.",
  ],
  [
    [
      'ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED',
      'ERR_SSL_SSLV3_ALERT_BAD_CERTIFICATE',
      'ERR_SSL_SSL/TLS_ALERT_BAD_CERTIFICATE',
    ],
    'The broker wants a client certificate: --kafka-cert and --kafka-key.',
  ],
  [
    [
      'SELF_SIGNED_CERT_IN_CHAIN',
      'DEPTH_ZERO_SELF_SIGNED_CERT',
      'UNABLE_TO_VERIFY_LEAF_SIGNATURE',
      'UNABLE_TO_GET_ISSUER_CERT',
      'UNABLE_TO_GET_ISSUER_CERT_LOCALLY',
    ],
    "Name the authority of the broker's certificate with --kafka-ca.",
  ],
  [['TLS_HANDSHAKE_RESET', 'ERR_SSL_WRONG_VERSION_NUMBER'], 'Does this listener use TLS?'],
  [['ILLEGAL_SASL_STATE'], 'Does this listener use SASL?'],
  [
    ['UNSUPPORTED_SASL_MECHANISM', 'SASL_AUTHENTICATION_FAILED', 'KafkaJSSASLAuthenticationError'],
    'Check --kafka-user, --kafka-password and --kafka-sasl.',
  ],
  [
    ['ECONNRESET', 'KafkaJSConnectionClosedError'],
    'If this lasts, the listener may want --kafka-tls or --kafka-user.',
  ],
  [
    ['INVALID_SESSION_TIMEOUT'],
    "Keep --kafka-session-timeout within the broker's limits (6s to 30m by default).",
  ],
  [['INCONSISTENT_GROUP_PROTOCOL'], 'Another program uses this consumer group. Choose another with --group.'],
  [['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE'], "See the topic's max.message.bytes."],
];

/** Says which broker failed, how, and what to try. */
export function kafkaProblem(error: unknown, address: string | undefined): Problem {
  if (error instanceof Problem) return error;
  const { type, code, name } = error as KafkaError;
  const message = messageOf(error).trim();
  const cause = `${message.replace(/^Connection error: |\.$/g, '')}${type ? ` (${type})` : ''}`;
  const advice = ADVICE.find(([codes]) => codes.includes(String(type ?? code ?? name)))?.[1] ?? '';
  const broker = address ? `Kafka at ${address}` : 'Kafka';
  return new Problem('source_unavailable', `${broker}: ${cause}. ${advice}`.trim(), { cause: error });
}

/** Retries any failure for ever, and logs its cause. The first few are routine, since leaders and coordinators move. */
export function endlessBackoff(subject: string, logger: Logger): Backoff {
  return new Backoff({
    retryIf: () => true,
    quietFailures: 4,
    onFailure: (message) => logger.warn({ source: 'kafka' }, `${subject}: ${message}`),
    onRecovery: () => logger.info({ source: 'kafka' }, `${subject}: working again`),
  });
}
