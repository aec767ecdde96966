import type { Site } from '../../../model/run.js';

export const notAnExtension = ({ extension }: Site): string | false => !extension && 'the app is no browser extension';
