import { getIntrospectionQuery } from 'graphql';
import { CostMeter } from './operation-cost.js';
import { readOperation } from './operation.js';

const check = (query: string, variables?: object) => () =>
  new CostMeter({ maxGraphqlDepth: 10, maxGraphqlCost: 50_000 }).add(readOperation({ query, variables }));
const repeat = (count: number, part: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => part(i)).join(' ');
const nested = (depth: number) => `${'{ a '.repeat(depth)}${'}'.repeat(depth)}`;
const COST = /--max-graphql-cost/;

test('a ranking for every province, and the introspection query of tools, pass', () => {
  expect(
    check(`{ ${repeat(34, (i) => `p${i}: top10 { total items { rank keyword count } }`)} }`),
  ).not.toThrow();
  expect(check(getIntrospectionQuery({ descriptions: true, inputValueDeprecation: true }))).not.toThrow();
});

test('depth is counted through fragments', () => {
  expect(check(nested(10))).not.toThrow();
  expect(check(nested(11))).toThrow(/limit of 10 \(--max-graphql-depth\)/);
  expect(check(`{ a { ... on T { ...F } } } fragment F on T ${nested(10)}`)).toThrow(/--max-graphql-depth/);
  expect(check(`{ __schema ${nested(16)} }`)).toThrow(/--max-graphql-depth/);
});

test('aliases count, at the root and inside lists', () => {
  expect(check(`{ ${repeat(101, (i) => `a${i}: top10 { total }`)} }`)).toThrow(COST);
  const fields = repeat(50, (i) => `a${i}: keyword`);
  expect(check(`{ top10 { items { ${fields} } } }`)).not.toThrow();
  expect(check(`{ top10(limit: 1000) { items { ${fields} } } }`)).toThrow(COST);
  expect(check(`query($n: Int) { top10(limit: $n) { items { ${fields} } } }`, { n: 1000 })).toThrow(COST);
  expect(check(`query($n: Int = 1000) { top10(limit: $n) { items { ${fields} } } }`)).toThrow(COST);
});

test('a negative limit earns no credit', () => {
  const rest = repeat(100, (i) => `a${i}: top10 { total }`);
  expect(check(`{ top10(limit: -1000000) { items { rank } } ${rest} }`)).toThrow(COST);
});

test('fragments that double at each level are refused without being expanded, used or not', () => {
  const fragments = `${repeat(60, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`)} fragment F60 on Query { a }`;
  expect(check(`{ ...F0 } ${fragments}`)).toThrow(COST);
  expect(check(`{ a } ${fragments}`)).toThrow(COST);
});

test('a fragment within itself is left to validation', () => {
  expect(check('{ ...F } fragment F on Query { ...F }')).not.toThrow();
});

test('one field repeated until validation would crawl is refused', () => {
  expect(check(`{ top10 { ${'total '.repeat(2000)} } }`)).toThrow(COST);
});

test('a query too long or too nested to parse is refused', () => {
  expect(check(`{ ${'a '.repeat(6000)} }`)).toThrow(/5000 tokens/);
  expect(check(`{ a(b: "${'x'.repeat(70_000)}") }`)).toThrow(/65536 characters/);
  expect(check(`{ a(b: ${'['.repeat(20_000)}) }`)).toThrow(/over the limit/);
});
