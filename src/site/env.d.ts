import 'astro/client';
import type { PageLocals } from './page.ts';

declare global {
  namespace App {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges into Astro's type
    interface Locals extends PageLocals {}
  }
}
