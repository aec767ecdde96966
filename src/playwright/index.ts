export { defineTests } from './define-tests.js';
export { test, type BootlensFixtures, type BootlensOptions } from './fixtures.js';
export { expect } from './matchers.js';
export type { PageVisit, TestVisitor, VisitOptions } from './page-visit.js';
