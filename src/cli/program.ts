import { Command, Option } from 'commander';
import { createRequire } from 'node:module';
import type { ServeOptions } from '../hosts/serve.js';
import { DEFAULT_RUNS, type FormatName } from '../model/names.js';
import { BootlensError } from '../util/errors.js';
import {
  list,
  port,
  routeOption,
  withBootFlags,
  withCheckFlags,
  withExperimentFlags,
  withHostFlags,
  withOutputFlags,
  withTimingFlags,
  withVisitFlags,
  withWebViewFlags,
  withWorkFlags,
} from './flags.js';
import type { InitFlags } from './init-command.js';
import type { RunFlags, Scenario } from './run-command.js';

const { version } = createRequire(import.meta.url)('bootlens/package.json') as { version: string };

const TARGET = 'a URL, a published folder, a project or a name from the config; name one with prod=https://…';

/** Each action imports what it needs, so that --help stays instant. */
export function createProgram(signal: AbortSignal): Command {
  const run = async (names: string[], flags: RunFlags, scenario: Scenario, always?: FormatName[]) =>
    (await import('./run-command.js')).runCommand(names, flags, signal, scenario, always);
  const program = new Command('bootlens')
    .description('Find out whether a Blazor WebAssembly or other .NET-on-wasm site boots, and if not, why.')
    .version(version)
    .exitOverride()
    .addHelpText(
      'after',
      '\nExit codes: 0 no error finding, 1 at least one, 2 bootlens could not do its job, 130 interrupted.',
    );

  withOutputFlags(
    withWebViewFlags(
      withCheckFlags(
        withExperimentFlags(withVisitFlags(withWorkFlags(program.command('check'), 'for a budget, or a slow start'))),
      ).option('--no-browser', 'run the sweep alone'),
    ).addOption(new Option('--no-reload', 'judge the page as it is, and leave it alone').default(undefined)),
  )
    .description('visit cold and warm, verify every file, and name what is wrong')
    .argument('[target...]', TARGET)
    .action(async (targets: string[], flags: RunFlags) =>
      run(targets, flags, (await import('../commands/check/check.js')).check),
    );

  withOutputFlags(
    withVisitFlags(
      withExperimentFlags(program.command('upgrade'))
        .optionsGroup('Options:')
        .option('--deploy <command>', 'test on the real origin, around this shell command')
        .option('--journey <module>', 'its default export gets the Playwright page after each boot'),
    ),
  )
    .description('see whether returning visitors survive a deploy')
    .argument('<old>', TARGET)
    .argument('[new]', 'the same; leave it out with --deploy')
    .action(async (old: string, next: string | undefined, flags: RunFlags) => {
      const { upgrade } = await import('../commands/upgrade/upgrade.js');
      await run(next === undefined ? [old] : [old, next], flags, ([from = old, to], controls, { deploy }) => {
        const target = to ?? (deploy === undefined ? undefined : { deploy });
        if (!target || (to && flags.deploy))
          throw new BootlensError('Give either the new build or --deploy "<command>".');
        return upgrade(from, target, controls);
      });
    });

  withOutputFlags(
    withWebViewFlags(
      withVisitFlags(
        withTimingFlags(withWorkFlags(program.command('measure'), 'yes'), DEFAULT_RUNS.measure).option(
          '--lighthouse',
          'also run Lighthouse, cold and warm',
        ),
      ),
    ),
  )
    .description('time the boot, cold and warm, under throttling profiles')
    .argument('[target...]', TARGET)
    .action(async (targets: string[], flags: RunFlags) =>
      run(targets, flags, (await import('../commands/measure/measure.js')).measure),
    );

  withOutputFlags(
    withVisitFlags(
      withCheckFlags(
        withTimingFlags(withWorkFlags(program.command('compare'), 'yes'), '10 to 30, until there is a verdict'),
      )
        .optionsGroup('Gating:')
        .option('--quick', 'decide by counted work and bytes, and take no timing samples')
        .option('--only-new', 'fail only on findings that the baseline does not have')
        .option(
          '--accept <work,size>',
          'let intended growth pass this once: work, size, requests or timing; work=12% sets a limit',
          list,
        ),
    ),
  )
    .description('check, count and time deployments, and hold them against a baseline')
    .argument('<baseline>', 'a target, or a saved run.json')
    .argument('<other...>', 'the same')
    .action(async (baseline: string, others: string[], flags: RunFlags) => {
      const { compare } = await import('../commands/compare/compare.js');
      await run([baseline, ...others], flags, ([first = baseline, ...rest], controls) =>
        compare(first, rest, controls),
      );
    });

  withOutputFlags(
    withVisitFlags(
      program
        .command('profile')
        .option('--entry-route <path>', 'profile the start at this route, in place of the root'),
    ),
  )
    .description("show where a start's work goes: the runtime, the framework, and the app's own methods")
    .argument('[target...]', TARGET)
    .action(async (targets: string[], flags: RunFlags) =>
      run(targets, flags, (await import('../commands/profile/profile.js')).profile, ['speedscope']),
    );

  withOutputFlags(program.command('report'))
    .description('render and merge saved runs; with a config, judge their evidence again')
    .argument('<run.json...>')
    .action(async (paths: string[], flags: RunFlags) =>
      (await import('./report-command.js')).reportCommand(paths, flags, signal),
    );

  program
    .command('dashboard')
    .description('make a static site of the outages and trends in a history file')
    .argument('<history>', 'a file that --history wrote')
    .option('--out <folder>', 'default: bootlens-dashboard')
    .option('--branch <name>', 'show only the runs of this branch')
    .action(async (path: string, flags: { out?: string; branch?: string }) =>
      (await import('./dashboard-command.js')).dashboardCommand(path, flags),
    );

  withBootFlags(withHostFlags(program.command('fix')))
    .description(
      "work out the host's config for a folder, and check it on a model of the host, or on nginx, Apache or Caddy if installed; prints a diff, and changes nothing without --write",
    )
    .argument('<folder>', 'publish/, its wwwroot/, or a project')
    .optionsGroup('Fixing:')
    .option('--write <file>', "merge the changes into this config file, such as the project's own")
    .addOption(routeOption())
    .option('--config <file>', 'default: bootlens.config.json or .mjs in the current folder')
    .action(async (folder: string, flags: RunFlags) =>
      (await import('./fix-command.js')).fixCommand(folder, flags, signal),
    );

  withHostFlags(program.command('serve'))
    .description('host a published folder as check does, for a look by hand')
    .argument('<folder>', 'publish/, its wwwroot/, or a project')
    .option('--port <number>', 'default: a free one', port)
    .action(async (folder: string, flags: ServeOptions) => {
      const { serveCommand } = await import('./serve-command.js');
      await serveCommand(folder, flags, signal);
    });

  program
    .command('init')
    .description("write a config for this folder's .NET project, and on request a pull request gate")
    .option('--project <file>', 'the .csproj, if there are several')
    .option('--production <url>', 'the deployed site, for upgrade tests')
    .option(
      '--monitor <url>',
      'write a scheduled pipeline that watches this site, and nothing else; for GitHub unless --ci says',
    )
    .addOption(
      new Option(
        '--install <installer>',
        'how the team and the pipeline get bootlens (default: as this copy came)',
      ).choices(['dotnet', 'npm']),
    )
    .option(
      '--package <source>',
      "a NuGet feed or folder, or npm's git URL or tarball (default: where npm got this copy)",
    )
    .addOption(new Option('--ci <service>', 'also write a pipeline').choices(['github', 'azure']))
    .option('--force', 'overwrite files that exist')
    .action(async (flags: InitFlags) => (await import('./init-command.js')).initCommand(flags, version));

  program
    .command('explain')
    .description('say what a rule means, its causes and their fixes')
    .argument('[rule]', 'a rule id or a cause; without one, all rules are listed')
    .action(async (rule: string | undefined) => (await import('./explain-command.js')).explainCommand(rule));

  return program;
}
