import { realApp } from '../fixtures/real-apps.js';
import { node } from './setup.mjs';

node(['dist/src/cli/main.js', 'check', `demo=${await realApp('9')}`]);
