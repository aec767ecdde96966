import { rejudge, runSchema } from 'bootlens';
import { resultOf } from '../results.js';

/** Judges a recorded run by today's rules. */
export const replay = ({ run, options }) => resultOf(rejudge(runSchema.parse(run), options));
