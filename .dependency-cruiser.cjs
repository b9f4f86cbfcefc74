// A layer may import only those before it. docs/architecture.md says what each is for.
const pure = [
  'common',
  'numerics',
  'autodiff',
  'components',
  'optimisation',
  'inference',
  'economics',
  'data',
  'language',
  'report',
  'fitting',
  'models',
];
const layers = [...pure, 'engine', 'server', 'tools', 'extension', 'cli', 'library'];
const within = (names) => `^src/(${names.join('|')})/`;
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    ...layers
      .slice(0, -1)
      .map((layer, i) =>
        forbid(`${layer}-imports-upward`, { path: within([layer]) }, { path: within(layers.slice(i + 1)) }),
      ),
    forbid('no-node-before-engine', { path: `${within(pure)}|^webview/` }, { dependencyTypes: ['core'] }),
    forbid('vscode-in-extension-only', { pathNot: '^src/extension/' }, { path: '^vscode$|@types/vscode/' }),
    forbid(
      'models-stand-alone',
      { path: '^src/models/([^/]+)/' },
      { path: '^src/models/[^/]+/', pathNot: '^src/models/$1/' },
    ),
    forbid('kinds-through-the-index', { pathNot: '^src/models/' }, { path: '^src/models/[^/]+/' }),
    forbid(
      'webview-knows-reports-only',
      { path: '^webview/' },
      { path: '^src/', pathNot: within(['common', 'report']) },
    ),
    forbid('source-never-imports-webview', { path: '^src/' }, { path: '^webview/' }),
    forbid('toolkit-behind-one-module', { pathNot: '^webview/controls\\.ts$' }, { path: '@vscode/webview-ui-toolkit' }),
    forbid('no-cycles', {}, { circular: true }),
    forbid(
      'a-model-knows-nothing-of-its-uses',
      { path: '^src/models/[^/]+/model/' },
      { path: '^src/models/[^/]+/(estimate|decide|report)/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
