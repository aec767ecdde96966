// Pure code that every folder may use.
const basics = ['src/(model|util|dotnet)'];
// The words that each engine has for a failure. They are plain text, so pure code may read them.
const errorTexts = 'src/engines/error-texts\\.ts';
// What a host is told, and how its config is read and written. The rest of a host's folder serves files.
const hostTexts =
  'src/hosts/(recognise\\.ts|(config|rule-files)/|[^/]+/([^/]*advice|read[^/]*|write|xml|rewrite-rules)\\.ts)';

// A run flows one way: subjects, engines, gather, judge, runs, reporters.
const mayImport = {
  'src/util': [],
  'src/model': [],
  'src/model/evidence': basics,
  'src/dotnet': basics,
  'src/system': basics,
  'src/config': [...basics, 'src/system'],
  'src/hosts': [...basics, 'src/system'],
  'src/gather': [...basics, 'src/(system|config|hosts)', errorTexts],
  'src/engines': [...basics, 'src/(system|gather)'],
  'src/subjects': [...basics, 'src/(system|config|hosts|gather|engines)'],
  'src/judge': [...basics, hostTexts, errorTexts],
  'src/runs': [...basics, 'src/(system|config|gather|judge)', 'reporters'],
  'src/commands': [...basics, 'src/(system|config|hosts|subjects|gather|judge|runs)'],
  'src/playwright': [...basics, 'src/(system|config|hosts|subjects|gather|judge|runs|commands)', 'reporters'],
  'src/cli': [...basics, 'src/(system|config|hosts|subjects|judge|runs|commands)', 'reporters'],
  reporters: [...basics, 'src/judge/(compare|speed|experiments)', errorTexts],
  specs: ['fixtures'],
  // The test server shares no code with bootlens. Reports are viewed in the browser that bootlens would use.
  fixtures: ['src/engines/chromium/find-browser\\.ts'],
};

const tests = '\\.(test|samples)\\.ts$';
const withOwnEntry = (folder) => Object.keys(mayImport).filter((other) => other.startsWith(`${folder}/`));

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `boundary-of-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/`, pathNot: [tests, ...withOwnEntry(folder)] },
      to: { path: '^(src|reporters|specs)/', pathNot: [folder, ...allowed].map((path) => `^${path}`) },
    })),
    {
      name: 'judging-is-pure',
      severity: 'error',
      from: {
        path: ['^src/(model|util|dotnet|judge|gather/readiness)/', hostTexts, errorTexts],
        pathNot: tests,
      },
      to: {
        path: '^(fs|net|http|https|child_process)($|/)|^src/system/|node_modules/(undici|@playwright)',
        dependencyTypesNot: ['type-only'],
      },
    },
  ],
  options: { doNotFollow: { path: 'node_modules|^dist/' }, exclude: '^fixtures/apps/', tsPreCompilationDeps: true },
};
