import type { ParameterSet } from '../../config/parameters.js';

export const BLOCK_PARAMETERS = {
  keyword: { type: 'string', help: 'the keyword', required: true },
  scope: {
    type: 'string',
    help: 'keyword by default; story covers all its wordings, also those that come later',
    choices: ['keyword', 'story'],
  },
} as const satisfies ParameterSet;

export interface Block {
  keyword: string;
  scope?: 'keyword' | 'story';
}
