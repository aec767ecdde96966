// The build runs this file once and keeps only its result, so that "explain" does not load every rule.
import { adviceOn, topicsOf } from '../judge/rules/explain.js';
import { rules } from '../judge/rules/index.js';

export default rules.map((rule) => ({
  id: rule.id,
  severity: rule.severity,
  about: rule.about,
  causes: Object.entries(rule.causes).map(([name, { says, fix, snippet = '' }]) => ({ name, says, fix, snippet })),
  topics: topicsOf(rule).map((topic) => ({ topic, advice: adviceOn(topic) })),
}));
