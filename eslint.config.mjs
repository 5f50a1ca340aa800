import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each folder of src/ may import only from those before it. */
const LAYERS = [
  'client',
  'runtime',
  'config',
  'connectors',
  'state',
  'etl',
  'api',
  'ingest',
  'archive',
  'moderation',
  'ranking',
  'trends',
  'publish',
  'operations',
  'package',
  'cli',
];

const importsPointOneWay = LAYERS.slice(0, -1).map((layer, index) => ({
  files: [`src/${layer}/**/*.ts`],
  ignores: ['**/*.spec.ts'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`,
            message: `${layer}/ may import only from: ${LAYERS.slice(0, index).join(', ') || 'itself'}.`,
          },
        ],
      },
    ],
  },
}));

/** A route that strangers may call gets keywords only through BoardsService, and so through the gate. */
const publicRoutesUseTheGate = {
  files: [
    'src/publish/{rankings,hot,completion,feeds}/*.{controller,resolver}.ts',
    'src/publish/feeds/feeds.service.ts',
  ],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: '\\.service\\.js$|/state\\.module\\.js$',
            importNamePattern: '^(STORE|(?!Boards|Feeds|Quota)\\w+Service)$',
            message: 'Ask BoardsService.',
          },
        ],
      },
    ],
  },
};

export default ts.config(
  { ignores: ['dist/', '.servers/', '.bench/', 'coverage/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['{src,mock,wasm,web}/**/*.{ts,tsx}'],
    ignores: ['**/*.spec.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['{src,mock}/**/*.ts'],
    ignores: ['**/*.spec.ts', 'src/runtime/paths.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        { name: '__dirname', message: 'A bundle moves it. Use sourcePath.' },
      ],
    },
  },
  // AssemblyScript has 64-bit integers.
  { files: ['wasm/**'], rules: { 'no-loss-of-precision': 'off' } },
  ...importsPointOneWay,
  publicRoutesUseTheGate,
);
