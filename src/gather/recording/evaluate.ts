/** Runs an expression in the page, and gives its awaited value as plain data. */
export type Evaluate = (expression: string) => Promise<unknown>;
