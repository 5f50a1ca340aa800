import { bundle } from './bundle.js';

/* What a worker thread runs, as main.ts is what the process runs. */
void bundle.tasks();
