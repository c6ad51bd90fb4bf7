import { pluginFiles } from '../../emit/emitters.ts';
import { runWorkerLoop } from './worker-loop.ts';

runWorkerLoop(pluginFiles);
