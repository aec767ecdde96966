// Which faults can explain which, when both are about the same file. Each list has the deepest causes first.

/** The page, or a policy, sends a request to the wrong place or forbids it. */
export const ASTRAY = ['boot/no-app', 'boot/placeholder', 'boot/base-path', 'boot/csp', 'boot/cors', 'boot/isolation'];

/** The file is asked for wrongly, or is missing from what declares it. */
export const MISDECLARED = [...ASTRAY, 'assets/initializer', 'assets/import-map'];

/** The file does not arrive as it was published. */
export const UNDELIVERED = [...MISDECLARED, 'integrity/unavailable', 'integrity/mismatch'];

/** The page does not get a file that it can use. */
export const NOT_LOADED = [...UNDELIVERED, 'delivery/encoding', 'delivery/mime', 'cache/storage', 'assets/missing'];
