import { parseJson } from '../parse/keys/json-text.js';

/* OpenTelemetry's log records as plain objects: `{"timestamp": …, "level": …, "body": …, "attributes": {…}}`. */

type Message = Record<string, unknown>;

/** Values that lie deeper are in no field. */
const MAX_DEPTH = 8;

/** Protobuf's JSON may spell a field as `timeUnixNano` or as `time_unix_nano`. */
function messageOf(value: unknown): Message {
  if (typeof value !== 'object' || value === null) return {};
  if (!Object.keys(value).some((key) => key.includes('_'))) return value as Message;
  const camel = (key: string): string => key.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [camel(key), each]));
}

const messagesOf = (list: unknown): Message[] => (Array.isArray(list) ? list.map(messageOf) : []);

/** An `AnyValue`, such as `{"stringValue": "tea"}`, without its type. */
function valueOf(typed: unknown, depth = 0): unknown {
  const value = depth < MAX_DEPTH ? messageOf(typed) : {};
  if (value.kvlistValue) return objectOf(messageOf(value.kvlistValue).values, depth + 1);
  if (value.arrayValue)
    return messagesOf(messageOf(value.arrayValue).values).map((each) => valueOf(each, depth + 1));
  return value.stringValue ?? value.intValue ?? value.doubleValue ?? value.boolValue;
}

const objectOf = (entries: unknown, depth = 0): Message =>
  Object.fromEntries(messagesOf(entries).map(({ key, value }) => [String(key), valueOf(value, depth)]));

/** The records of all the scopes of one item of `resourceLogs`, each as JSON. Undefined for any other text. */
export function recordsOfResource(text: string): string[] | undefined {
  const item = messageOf(parseJson(text));
  if (!('scopeLogs' in item) && Object.keys(item).join() !== 'resource') return undefined;
  const resource = objectOf(messageOf(item.resource).attributes);
  return messagesOf(item.scopeLogs)
    .flatMap(({ logRecords }) => messagesOf(logRecords))
    .map((record) =>
      JSON.stringify({
        // Zero stands for a time that is not known.
        timestamp: [record.timeUnixNano, record.observedTimeUnixNano].find(Number),
        // By its level, an application's other message is told from a search that lacks its keyword.
        level: record.severityText ?? '',
        eventName: record.eventName || undefined,
        body: valueOf(record.body),
        attributes: objectOf(record.attributes),
        resource,
      }),
    );
}
