import { expect, test } from 'vitest';
import { inTurn } from './machine-lock-queue.js';

const SEEDS = Array.from({ length: 500 }, (_, index) => index + 1);
/** Far more steps than any schedule needs that ends at all. */
const MOST_STEPS = 20_000;

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/**
 * Runs processes that each want a few turns. Only one of them moves at a time, by one step, and the seed decides which.
 * Gives the promises that the lock has broken.
 */
async function faultsOf(lock, seed, { withDeath = false } = {}) {
  const random = randomFrom(seed);
  const [faults, notes, paused, queued, working] = [new Set(), new Set(), new Map(), new Map(), new Map()];
  let [clock, ids, onPaused] = [0, 0, undefined];
  const conflict = (a, b) => a === 'alone' || b === 'alone';

  async function live(name) {
    const step = () => new Promise((resume) => (paused.set(name, resume), onPaused()));
    const board = {
      async post(note) {
        await step();
        notes.add(note);
        if (note.ticket > 0 && !queued.has(name)) queued.set(name, { mode: note.mode, since: clock });
      },
      remove: async (note) => (await step(), void notes.delete(note)),
      // As in a real folder, only what is there from the start of a reading to its end is sure to be seen.
      async read() {
        await step();
        const before = new Set(notes);
        await step();
        return [...new Set([...before, ...notes])].filter((note) => (before.has(note) && notes.has(note)) || random(2));
      },
      pause: step,
    };
    for (let turns = 1 + random(3); turns > 0; turns--) {
      await step();
      const [mode, arrived] = [random(2) ? 'alone' : 'shared', clock];
      const work = async () => {
        queued.delete(name);
        if ([...working.values()].some((other) => conflict(mode, other))) faults.add('overlap');
        // Where nobody is overtaken by a later arrival, nobody starves.
        if ([...queued.values()].some((other) => other.since < arrived && conflict(mode, other.mode)))
          faults.add('overtaking');
        working.set(name, mode);
        for (let steps = 1 + random(12); steps > 0; steps--) await step();
        working.delete(name);
      };
      await lock(board, mode, () => `${name}:${ids++}`, work);
    }
  }

  const move = (action) => new Promise((resolve) => ((onPaused = resolve), action()));
  for (let name = 2 + random(4); name > 0; name--) await move(() => live(name).then(() => onPaused()));
  const deathAt = withDeath ? random(80) : -1;
  for (let name; paused.size > 0; clock++) {
    if (clock > MOST_STEPS) return [...faults, 'deadlock'];
    // A process tends to keep the processor, so that others stall for long at any step.
    if (!paused.has(name) || random(4) === 0) name = [...paused.keys()][random(paused.size)];
    const resume = paused.get(name);
    paused.delete(name);
    if (clock !== deathAt) await move(resume);
    else {
      for (const note of notes) if (note.id.startsWith(`${name}:`)) notes.delete(note);
      for (const each of [queued, working]) each.delete(name);
    }
  }
  return notes.size > 0 ? [...faults, 'litter'] : [...faults];
}

test.each([
  ['all live', {}],
  ['one dies at any step', { withDeath: true }],
])('no schedule gives an overlap, a deadlock or starvation when %s', async (_, options) => {
  for (const seed of SEEDS) expect(await faultsOf(inTurn, seed, options), `seed ${seed}`).toEqual([]);
});

/** Each takes its place by its time of arrival, and steps back only if its first look shows an earlier rival. */
function steppingBack() {
  let time = 0;
  return async (board, mode, newId, work) => {
    const own = { id: newId(), mode, ticket: ++time };
    const rivals = async () =>
      (await board.read()).filter((note) => note !== own && [mode, note.mode].includes('alone'));
    const isEarlier = ({ ticket }) => ticket < own.ticket;
    for (;;) {
      await board.post(own);
      const present = await rivals();
      if (present.length === 0) return work().then(() => board.remove(own));
      if (present.some(isEarlier)) await board.remove(own);
      do await board.pause();
      while ((await rivals()).some(isEarlier));
    }
  };
}

const unannounced =
  () =>
  (board, ...rest) =>
    inTurn({ ...board, post: async (note) => note.ticket > 0 && board.post(note) }, ...rest);

test.each([
  ['deadlock', 'a lock whose rivals step back', steppingBack],
  ['overtaking', 'a lock whose rivals step back', steppingBack],
  ['overlap', 'a queue in which nobody says that they are picking a ticket', unannounced],
])('the schedules find the %s in %s', async (fault, _, makeLock) => {
  let found = [];
  for (const seed of SEEDS) if (!found.includes(fault)) found = await faultsOf(makeLock(), seed);
  expect(found).toContain(fault);
});

test('a waiter whose note was cleared away queues again, behind those who came since', async () => {
  let notes = [{ id: 'first', mode: 'alone', ticket: 1 }];
  const events = [
    () => (notes = [{ id: 'second', mode: 'alone', ticket: 7 }]),
    () => (notes = notes.filter(({ id }) => id !== 'second')),
  ];
  const board = {
    post: async (note) => notes.push(note),
    remove: async (note) => (notes = notes.filter((other) => other !== note)),
    read: async () => [...notes],
    pause: async () => events.shift()(),
  };
  const ids = ['a', 'b'];
  const seen = await inTurn(board, 'shared', () => ids.shift(), board.read);
  expect(seen).toEqual([{ id: 'b', mode: 'shared', ticket: 8 }]);
});
