"""Prints src/judge/compare/scipy-reference.json: what SciPy gives for seeded samples. Needs SciPy (Debian: python3-scipy)."""
import json

import numpy as np
import scipy
from scipy.optimize import brentq
from scipy.stats import mannwhitneyu

random = np.random.default_rng(1)
ALPHA = 0.01
cases = []
for n, m, slower, step in [(5, 5, 1.3, 0), (8, 12, 1.05, 0), (15, 15, 1.0, 0), (15, 15, 0.9, 0), (25, 25, 1.04, 0),
                           (10, 10, 1.05, 50), (15, 9, 1.2, 100), (40, 40, 1.03, 0), (40, 30, 1.03, 25)]:
    a, b = (1000 * factor * random.lognormal(0, 0.06, size) for size, factor in [(n, 1), (m, slower)])
    a, b = (np.round(x / step) * step if step else np.round(x, 3) for x in (a, b))
    method = "exact" if not step and n * m <= 625 else "asymptotic"
    case = dict(baseline=list(a), candidate=list(b), p=mannwhitneyu(b, a, method=method).pvalue,
                shift=np.median(np.subtract.outer(b, a)), quartiles=list(np.percentile(a, [25, 50, 75])))
    if not step:
        # The interval's ends are where SciPy's own test starts to reject the shift.
        rejects = lambda shift: 1 if mannwhitneyu(b - shift, a, method=method).pvalue <= ALPHA else -1
        case["interval"] = [brentq(rejects, case["shift"], far, xtol=1e-7) for far in (-5000, 5000)]
    cases.append(case)
print(json.dumps(dict(scipy=scipy.__version__, alpha=ALPHA, cases=cases)))
