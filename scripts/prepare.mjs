import { buildIfDue } from './setup.mjs';

// npm runs this twice for an install from git.
buildIfDue();
