// Pure code that nearly every folder may use.
const basics = ['src/model', 'src/util', 'src/evidence', 'src/dotnet', 'src/speed', 'src/compat'];
// The rest of bootlens knows a browser only through these.
const browserSeam = 'src/browser/(session|open-session|visit|profile-folder)\\.ts';
const errorTexts = 'src/browser/error-texts\\.ts';
const gathering = [...basics, browserSeam, 'src/(config|targets|collect|run)', 'src/rules/policy\\.ts'];

// A target flows one way: config, targets, browser, collect, rules, run, output.
const mayImport = {
  'src/util': [],
  'src/model': [],
  'src/evidence': ['src/model', 'src/util'],
  'src/dotnet': basics,
  'src/speed': basics,
  'src/compat': basics,
  'src/storage': basics,
  'src/http': basics,
  'src/config': [...basics, 'src/storage'],
  'src/host-config': basics,
  'src/host': [...basics, 'src/(http|host-config)'],
  'src/processes': basics,
  'src/server': [...basics, 'src/(processes|storage)'],
  'src/projects': [...basics, 'src/(processes|storage)'],
  'src/targets': [
    ...basics,
    'src/(config|storage|http|host|server|projects|processes)',
    'src/rules/policy\\.ts',
    'src/browser/session\\.ts',
  ],
  'src/browser/probe': basics,
  'src/browser/readiness': [...basics, 'src/browser/probe/report\\.ts', errorTexts],
  'src/browser': [...basics, 'src/http/proxies\\.ts', 'src/processes'],
  'src/collect': [...basics, 'src/(http|host)', 'src/browser/session\\.ts', 'src/rules/integrity/outcome\\.ts'],
  'src/rules': [...basics, errorTexts, 'src/host-config'],
  'src/compare': basics,
  'src/run': [...basics, browserSeam, 'src/(config|collect|rules|compare)'],
  'src/steps': [...gathering, 'src/compare', 'src/browser/chromium/lighthouse\\.ts'],
  'src/scenarios': [...gathering, 'src/(steps|storage|http|host|host-config|server|processes|compare)'],
  'src/history': [...basics, 'src/storage'],
  'src/output': [...basics, 'src/(config|storage|history|http|targets)', 'reporters'],
  'src/init': [...basics, 'src/(storage|projects)'],
  'src/playwright': [...gathering, 'src/(scenarios|host|rules|output|storage)', 'reporters'],
  'src/cli': [...basics, 'src/(config|targets|run|scenarios|host|rules|output|storage|history|init)', 'reporters'],
  reporters: [...basics, 'src/compare'],
  specs: ['fixtures'],
  fixtures: [],
};

const tests = '\\.(test|samples)\\.ts$';

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `boundary-of-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/`, pathNot: tests },
      to: { path: '^(src|reporters|specs)/', pathNot: `^(${[folder, ...allowed].join('|')})(/|$)` },
    })),
    {
      name: 'judging-is-pure',
      severity: 'error',
      from: {
        path: `^(src/(model|util|evidence|dotnet|speed|compat|host-config|rules|compare|browser/readiness)/|${errorTexts})`,
        pathNot: tests,
      },
      to: {
        path: '^(fs|net|http|https|child_process)($|/)|node_modules/(undici|@playwright)',
        dependencyTypesNot: ['type-only'],
      },
    },
  ],
  options: { doNotFollow: { path: 'node_modules|^dist/' }, exclude: '^fixtures/apps/', tsPreCompilationDeps: true },
};
