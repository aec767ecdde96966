// Budgets in the config, against what a real boot costs.
import { onSample } from './edits.js';

export default [
  [
    ['ready', { ready: '1ms' }],
    ['bytes', { bytes: '1 MB' }],
    ['304s', { visit: 'warm', '304s': 0 }],
    ['missing', { lighthouse: { performance: 50 } }],
  ].map(([cause, budget]) => ({
    when: `the budget is ${JSON.stringify(budget)}`,
    first: `budget/exceeded ${cause}`,
    options: { budgets: [budget] },
    make: onSample('3.2'),
  })),
  {
    when: 'the budget asks Lighthouse for a full score',
    first: 'budget/exceeded lighthouse',
    options: { lighthouse: true, budgets: [{ lighthouse: { performance: 100 } }] },
    make: onSample('3.2'),
  },
  {
    when: 'every budget is met',
    findings: [],
    options: {
      budgets: [
        { ready: '1min', bytes: '50 MB', requests: 100 },
        { visit: 'warm', '304s': 4 },
      ],
    },
    make: onSample('3.2'),
  },
];
