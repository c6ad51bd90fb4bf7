import { afterAll } from 'vitest';
import { removeFolders } from './files.js';

// Removing a whole run's folders at its end would block Vitest for longer than it gives its workers to stop.
afterAll(removeFolders);
