import { releaseLacks } from '../../../dotnet/features.js';
import { projectProperty } from '../../../dotnet/project-files.js';
import { RUNTIME_SHARE, SHARD_SHARE } from '../../../dotnet/sizes.js';
import { ANY_WORKLOAD, installWorkload } from '../../../dotnet/workload.js';
import { firstFew } from '../../../util/format.js';
import { groupBy } from '../../../util/lists.js';
import type { Download } from '../../speed/load.js';
import { defineRule } from '../rule.js';
import { hitsOf, shrunkTo, speedRule, downloadsOf, without } from './advice.js';

/** A visitor's culture and its parent, such as de-AT and de. */
const CULTURES_NEEDED = 2;

const inUtcAlone = (first: string): string =>
  `If the app can work in UTC alone, ${first}set this. DateTime.Now is then UTC, and looking up a zone throws:`;
const NO_ZONES = projectProperty('InvariantTimezone', 'true');

export const speedGlobalization = defineRule({
  ...speedRule,
  id: 'speed/globalization',
  severity: 'info',
  about:
    'A first visit waits for culture data, time zones or translations. Each fix gives something up, so these are notes.',
  causes: {
    'all-cultures': {
      says: 'Every visitor downloads the data of all cultures',
      fix: "If the app never switches to a culture other than the browser's, remove BlazorWebAssemblyLoadAllGlobalizationData from the project. Each visitor then gets one shard of that data.",
      advise: ({ site }) =>
        site.app.kind === 'dotnet-wasm' &&
        "If the app never switches to a culture other than the browser's, remove WasmIncludeFullIcuData from the project, if it is set. Each visitor then gets one shard of that data.",
    },
    'culture-data': {
      says: 'Visitors download culture data',
      fix: 'If the app can do without cultures, set this. Dates and numbers are then formatted the same for everyone, text is sorted by character code, and creating a CultureInfo throws:',
      snippet: projectProperty('InvariantGlobalization', 'true'),
    },
    'time-zones': {
      says: 'Visitors download the time zones',
      fix: inUtcAlone(`install ${ANY_WORKLOAD}, and `),
      snippet: NO_ZONES,
      advise({ site: { app } }) {
        if (!releaseLacks(app, 'invariant-timezone'))
          return { fix: inUtcAlone(`${installWorkload(app)}, and `), snippet: NO_ZONES };
        return app.kind === 'dotnet-wasm'
          ? 'Without Blazor, a setting that leaves them out came only with .NET 8.'
          : { fix: inUtcAlone(''), snippet: projectProperty('BlazorEnableTimeZoneSupport', 'false') };
      },
    },
    satellites: {
      says: 'A visitor downloads the translations of other languages',
      fix: 'Remove loadAllSatelliteResources from the start options, unless the app switches its language without a reload.',
    },
  },
  judge(_, { load }) {
    const [icu, zones, satellites] = [
      downloadsOf(load, 'icu'),
      downloadsOf(load, 'timezones'),
      downloadsOf(load, 'satellite'),
    ];
    const runtime = downloadsOf(load, 'native').filter(({ file }) => file?.answers[0]?.body?.hasTimeZones);
    const hasAll = icu.some(({ file }) => file?.name.endsWith('icudt.dat'));
    const byCulture = [...groupBy(satellites, ({ file }) => file?.name.split('/').at(-2)).values()];
    const names = (downloads: Download[]) => firstFew(downloads.map(({ file }) => file?.name.split('/').at(-1) ?? ''));
    const isAChoice = true;
    return hitsOf(load, [
      hasAll && {
        cause: 'all-cultures',
        seen: names(icu),
        change: shrunkTo(SHARD_SHARE, icu),
        estimated: true,
        isAChoice,
      },
      !hasAll && icu.length > 0 && { cause: 'culture-data', seen: names(icu), change: without(icu), isAChoice },
      zones.length > 0 && { cause: 'time-zones', seen: names(zones), change: without(zones), isAChoice },
      runtime.length > 0 && {
        cause: 'time-zones',
        seen: 'they are built into the runtime',
        change: shrunkTo(RUNTIME_SHARE.withoutTimeZones, runtime),
        estimated: true,
        isAChoice,
      },
      byCulture.length > CULTURES_NEEDED && {
        cause: 'satellites',
        seen: `those of ${byCulture.length} cultures`,
        change: without(byCulture.slice(1).flat()),
        estimated: true,
        isAChoice,
      },
    ]);
  },
});
