// "fix" for a host that acts on config files in the site.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { vendors } from '../../hosts/folder-host.js';
import { readConfigFile } from '../../hosts/serving/config-files.js';
import type { ConfigFile } from '../../model/hosting.js';
import type { WorkControls } from '../../model/progress.js';
import type { Run } from '../../model/run.js';
import { createTemporaryFolder, removeTemporaryFolder } from '../../system/processes/temporary-folder.js';
import { unique, uniqueBy } from '../../util/lists.js';
import { policyNeedsOf } from './needed-changes.js';
import type { CheckUnder, Edit, Proposal } from './outcome.js';
import { draftOf, planFor } from './plan.js';
import { type PolicyFault, type VendorSite, writersFor } from './proposal.js';

/** A cure can uncover the next fault, as when the app boots for the first time. So the check is repeated, this often at most. */
const MOST_ROUNDS = 4;

const absent = ({ name, path }: Pick<ConfigFile, 'name' | 'path'>): ConfigFile => ({
  name,
  path,
  text: '',
  encoding: 'utf-8',
});

/** The files that lie in the folder of the one that --write names, which are newer than their copies in a publish. */
async function filesBeside(site: VendorSite): Promise<ConfigFile[]> {
  const { wanted, host } = site;
  if (!wanted) return [];
  const names = unique([...vendors[host].configNames, ...Object.keys(writersFor(site, []))]);
  const all = names.map((name) => ({
    name,
    path: name === wanted.name ? wanted.path : join(dirname(wanted.path), name),
  }));
  return Promise.all(all.filter(({ path }) => existsSync(path)).map(({ name, path }) => readConfigFile(name, path)));
}

async function policyFaultIn(
  { findings, deployments: [checked] }: Run,
  root: string,
): Promise<PolicyFault | undefined> {
  const { config: place, header } =
    findings.find(({ rule, facts }) => rule === 'boot/csp' && facts?.config)?.facts ?? {};
  return place && checked && { place, value: header?.value ?? '', needs: await policyNeedsOf(root, checked) };
}

/** The named file comes last, since its lifetimes are safe only once the others keep a missing file from getting the page. */
const editsFrom = (was: ConfigFile[], is: ConfigFile[], wanted?: string): Edit[] =>
  is
    .map((after) => ({ before: was.find(({ path }) => path === after.path) ?? absent(after), after }))
    .filter(({ before, after }) => before.text !== after.text)
    .sort((a, b) => Number(a.after.name === wanted) - Number(b.after.name === wanted));

/** `inFolder` holds the config files that were found with the site. */
export async function proposeForVendor(
  site: VendorSite,
  inFolder: ConfigFile[],
  check: CheckUnder,
  { onNote }: WorkControls,
): Promise<Proposal> {
  const { wanted, host, root } = site;
  const beside = await filesBeside(site);
  const onDisk = [...beside, ...inFolder];
  // A new file starts as a copy of the one in the folder.
  const copies = inFolder.map((file) => (file.name === wanted?.name ? { ...file, path: wanted.path } : file));
  let files = uniqueBy([...beside.filter(({ text }) => text), ...copies], ({ name }) => name);

  const scratch = await createTemporaryFolder();
  try {
    // A config that can't be changed is refused before the browser starts.
    await planFor(site, files, { scratch });
    const before = await check(await draftOf(site, files, scratch), 'before');
    const remarks = new Set<string>();
    let after = before;
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const plan = await planFor(site, files, {
        findings: after.findings,
        policy: await policyFaultIn(after, root),
        scratch,
      });
      for (const remark of plan.remarks) remarks.add(remark);
      if (plan.files === files) break;
      ({ files } = plan);
      after = await check(await draftOf(site, files, scratch), 'after');
    }
    const whole = { findings: after.findings, policy: await policyFaultIn(after, root), scratch };
    const rest = wanted && (await planFor({ ...site, wanted: undefined }, files, whole).catch(() => undefined));
    return {
      before,
      after,
      edits: editsFrom(onDisk, files, wanted?.name),
      unwritten: editsFrom(files, rest?.files ?? []).filter(({ after: { name } }) => name !== wanted?.name),
      remarks: [...remarks, `Both checks ran on bootlens's model of ${host}, and not on the host itself.`],
    };
  } finally {
    await removeTemporaryFolder(scratch, onNote);
  }
}
