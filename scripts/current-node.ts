// Prints the folder of the current Node, which it fetches from conda-forge on first use.
import { currentNode } from '../fixtures/conda.js';

console.log(await currentNode());
