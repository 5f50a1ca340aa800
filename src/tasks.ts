import { encodeFiles } from './archive/encode-task.js';
import { aggregateTask } from './etl/aggregator.js';
import { serveTasks } from './runtime/threads/serve-tasks.js';
import { mergeTask, trimTask } from './state/compaction/piece-tasks.js';
import { mergeSamplesTask } from './state/visitors/sample-rewriter.js';

/* The work that threads do. */
serveTasks([aggregateTask, mergeTask, trimTask, mergeSamplesTask, encodeFiles]);
