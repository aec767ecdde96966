// What the .NET tool's launcher starts. It runs on the tool's own Node, which is newer than the oldest that npm users may have.
import nodeModule from 'node:module';
import { isAlive } from '../util/is-alive.js';

interface Hooks {
  registerHooks(hooks: {
    resolve(name: string, context: object, next: (name: string, context: object) => unknown): unknown;
  }): void;
}

// A config or a journey may import these. Its folder need not have a node_modules, so it gets the tool's own copies.
const OWN_PACKAGES = /^(bootlens|@playwright\/test)($|\/)/;
(nodeModule as unknown as Hooks).registerHooks({
  resolve: (name, context, next) =>
    next(name, OWN_PACKAGES.test(name) ? { ...context, parentURL: import.meta.url } : context),
});

// A launcher that is killed can pass nothing on, so its end counts as an interrupt.
const launcher = process.ppid;
setInterval(() => {
  if (process.ppid !== launcher || !isAlive(launcher)) process.emit('SIGHUP');
}, 500).unref();

await import('./main.js');
