import { filesOnAnyThread } from '../../emit/groups.ts';
import { runWorkerLoop } from './worker-loop.ts';

runWorkerLoop(filesOnAnyThread);
