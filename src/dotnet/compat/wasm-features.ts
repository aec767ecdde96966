// Which proposals a WebAssembly module uses. Its "target_features" section is stripped on publish, so its code is read.
import { featureSchema, type Feature } from '../../model/browsers.js';

const [IMPORTS, MEMORIES, CODE] = [2, 5, 10];
const SHARED = 2;

class Reader {
  at = 8;

  constructor(readonly bytes: Uint8Array) {}

  byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new RangeError('the module ends early');
    return byte;
  }

  number(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }

  skipNumbers(count: number): void {
    for (let left = count; left > 0;) if (this.byte() < 0x80) left--;
  }

  skipName(): void {
    const length = this.number();
    this.at += length;
  }

  /** A value type, or the type of a block. */
  skipType(): void {
    const first = this.number();
    if (first === 0x63 || first === 0x64) this.number();
  }

  /** Reads the limits of a memory or a table, and gives their flags. */
  limits(): number {
    const flags = this.byte();
    this.skipNumbers(1 + (flags & 1));
    return flags;
  }
}

/** By opcode: how many numbers follow it. Those that `readInstruction` names are not in here. */
const OPERANDS = new Uint8Array(256)
  .fill(1, 0x07, 0x0a)
  .fill(1, 0x0c, 0x0e)
  .fill(1, 0x10, 0x16)
  .fill(2, 0x11, 0x12)
  .fill(2, 0x13, 0x14)
  .fill(1, 0x18, 0x19)
  .fill(1, 0x20, 0x27)
  .fill(2, 0x28, 0x3f)
  .fill(1, 0x3f, 0x43)
  .fill(1, 0xd0, 0xd1)
  .fill(1, 0xd2, 0xd3)
  .fill(1, 0xd5, 0xd7);

/** By the number after the prefix 0xFC: how many numbers follow. From 8 on, they are the bulk memory instructions. */
const BULK_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];

function skipVectorOperands(code: Reader): void {
  const op = code.number();
  if (op <= 11 || (op >= 84 && op <= 93)) code.skipNumbers(2);
  if (op === 12 || op === 13) code.at += 16;
  if ((op >= 21 && op <= 34) || (op >= 84 && op <= 91)) code.at++;
}

/** Passes over one instruction, and gives the feature that it belongs to. */
function readInstruction(code: Reader): Feature | undefined {
  const op = code.byte();
  switch (op) {
    case 0x02:
    case 0x03:
    case 0x04:
      return void code.skipType();
    case 0x06:
      code.skipType();
      return 'exceptions';
    case 0x0e:
      return void code.skipNumbers(code.number() + 1);
    case 0x1c:
      for (let left = code.number(); left > 0; left--) code.skipType();
      return undefined;
    case 0x1f:
      code.skipType();
      for (let left = code.number(); left > 0; left--) code.skipNumbers(code.byte() < 2 ? 2 : 1);
      return 'exnref';
    case 0x43:
    case 0x44:
      return void (code.at += op === 0x43 ? 4 : 8);
    case 0xfb:
      throw new RangeError('the instructions for garbage collection are not known');
    case 0xfc: {
      const bulk = code.number();
      code.skipNumbers(BULK_OPERANDS[bulk] ?? 0);
      return bulk >= 8 ? 'bulk-memory' : undefined;
    }
    case 0xfd:
      skipVectorOperands(code);
      return 'simd';
    case 0xfe:
      // Atomic instructions also run on a memory that is not shared, and a fence has one operand.
      return void code.skipNumbers(code.number() === 3 ? 1 : 2);
    default:
      return void code.skipNumbers(OPERANDS[op] ?? 0);
  }
}

function readFunction(code: Reader, found: Set<Feature>): void {
  const size = code.number();
  const end = code.at + size;
  for (let left = code.number(); left > 0; left--) {
    code.number();
    code.skipType();
  }
  while (code.at < end) {
    const feature = readInstruction(code);
    if (feature) found.add(feature);
  }
  if (code.at !== end) throw new RangeError('a function runs past its end');
}

function readImport(module: Reader, found: Set<Feature>): void {
  module.skipName();
  module.skipName();
  const kind = module.byte();
  if (kind === 1 || kind === 3) module.skipType();
  if (kind !== 1 && kind !== 2) module.skipNumbers(kind === 4 ? 2 : 1);
  else if (module.limits() & SHARED) found.add('threads');
}

/** Undefined for a module that is damaged, or has instructions that bootlens does not know. */
export function wasmFeaturesOf(bytes: Uint8Array): Feature[] | undefined {
  const module = new Reader(bytes);
  const found = new Set<Feature>(['webassembly']);
  try {
    while (module.at < bytes.length) {
      const [section, size] = [module.byte(), module.number()];
      const end = module.at + size;
      for (let left = [IMPORTS, MEMORIES, CODE].includes(section) ? module.number() : 0; left > 0; left--) {
        if (section === CODE) readFunction(module, found);
        else if (section === IMPORTS) readImport(module, found);
        else if (module.limits() & SHARED) found.add('threads');
      }
      if (module.at > end) return undefined;
      module.at = end;
    }
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return module.at === bytes.length ? featureSchema.options.filter((feature) => found.has(feature)) : undefined;
}
