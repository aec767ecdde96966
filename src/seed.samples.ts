// Property tests draw the same cases on every run, so that a failure comes from a change. TEST_SEED draws others.
import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 1) });
