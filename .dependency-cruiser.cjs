const mayImport = {
  'src/model': [],
  'src/dotnet': ['src/model'],
  'src/host': ['src/model', 'src/dotnet', 'src/sweep'],
  'src/browser': ['src/model', 'src/dotnet'],
  'src/sweep': ['src/model', 'src/dotnet'],
  'src/rules': ['src/model', 'src/dotnet'],
  'src/compare': ['src/model'],
  'src/history': ['src/model', 'src/storage'],
  'src/storage': ['src/model'],
  'src/scenarios': ['src/(model|dotnet|host|browser|sweep|rules|compare|storage)'],
  'src/output': ['src/(model|storage|history|scenarios|sweep)', 'reporters'],
  'src/init': ['src/model', 'src/storage'],
  reporters: ['src/model', 'src/dotnet', 'src/compare'],
  specs: ['fixtures'],
  fixtures: [],
};

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `boundary-of-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/`, pathNot: '\\.test\\.ts$' },
      to: { path: '^(src|reporters|specs)/', pathNot: `^(${[folder, ...allowed].join('|')})/` },
    })),
    {
      name: 'judging-is-pure',
      severity: 'error',
      from: { path: '^src/(model|dotnet|rules|compare)/', pathNot: '\\.test\\.ts$' },
      to: {
        path: '^(fs|net|http|https|child_process)($|/)|node_modules/(undici|@playwright)',
        dependencyTypesNot: ['type-only'],
      },
    },
  ],
  options: { doNotFollow: { path: 'node_modules|^dist/' }, exclude: '^fixtures/apps/', tsPreCompilationDeps: true },
};
