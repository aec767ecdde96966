// Lamport's bakery algorithm, with shared turns. It uses no clock, and no step that is atomic over two notes.

export type Mode = 'alone' | 'shared';

export interface Note {
  /** No two turns have the same id. */
  id: string;
  mode: Mode;
  /** The place in the queue, from 1. A note with 0 says that its owner is still picking a place. */
  ticket: number;
}

/** Where all who want a turn can see each other's notes. */
export interface Board {
  post(note: Note): Promise<void>;
  remove(note: Note): Promise<void>;
  /** The notes of living owners. One that is posted or removed during the call may be left out. */
  read(): Promise<Note[]>;
  /** Lets a moment pass before the next look. */
  pause(): Promise<void>;
}

const PICKING = 0;

const isPicking = ({ ticket }: Note): boolean => ticket === PICKING;

const isAhead = (other: Note, own: Note): boolean =>
  !isPicking(other) && (other.ticket === own.ticket ? other.id < own.id : other.ticket < own.ticket);

/** Gives false if the own note is gone, as when others took a suspended process for a dead one. */
async function waitForTurn(board: Board, own: Note): Promise<boolean> {
  const rivalsIn = (notes: Note[]) => notes.filter(({ mode }) => mode === 'alone' || own.mode === 'alone');
  // Whoever is picking now may not have seen this ticket, and may take an earlier one. Later arrivals do see it.
  let undecided = rivalsIn(await board.read()).filter(isPicking);
  while (undecided.length > 0) {
    await board.pause();
    const picking = (await board.read()).filter(isPicking);
    undecided = undecided.filter(({ id }) => picking.some((note) => note.id === id));
  }
  // This takes a reading of its own, since one that began earlier could miss both notes of a rival.
  for (;;) {
    const notes = await board.read();
    if (!notes.some(({ id }) => id === own.id)) return false;
    if (!rivalsIn(notes).some((note) => isAhead(note, own))) return true;
    await board.pause();
  }
}

/** Does the work once every rival ahead in the queue has left. Nobody waits for a later ticket, so waits form no circle. */
export async function inTurn<T>(board: Board, mode: Mode, newId: () => string, work: () => Promise<T>): Promise<T> {
  for (;;) {
    const picking: Note = { id: newId(), mode, ticket: PICKING };
    let own = picking;
    try {
      await board.post(picking);
      own = { ...picking, ticket: 1 + Math.max(PICKING, ...(await board.read()).map(({ ticket }) => ticket)) };
      await board.post(own).finally(() => board.remove(picking));
      if (await waitForTurn(board, own)) return await work();
    } finally {
      await board.remove(own);
    }
  }
}
