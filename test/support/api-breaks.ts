import { buildSchema, findBreakingChanges } from 'graphql';
import type { Json } from './api-client.js';
import { findBreakingOpenApiChanges } from './openapi-changes.js';

export interface Api {
  schema: string;
  openapi: Json;
}

/**
 * The breaks since the last release that the text of upgrading.md does not name. It names one by quoting the words
 * that stand here, in backticks, in its first section: the later ones are about older releases.
 */
export function findUnnamedBreaks(released: Api, current: Api, upgrading: string): string[] {
  const [, latest = ''] = upgrading.split(/^## /m);
  const inSchema = findBreakingChanges(buildSchema(released.schema), buildSchema(current.schema));
  return [
    ...inSchema.map(({ description }) => description.replace(/\.$/, '')),
    ...findBreakingOpenApiChanges(released.openapi, current.openapi),
  ].filter((change) => !latest.includes(`\`${change}\``));
}
