import * as z from 'zod';
import { containerSchema, type Container } from '../../model/schemas/spec.ts';

const { lifecycle } = containerSchema.shape;
const hook = lifecycle
  .unwrap()
  .shape.preStop.unwrap()
  .extend({ command: containerSchema.shape.command });

/** A container as Che's catalogs write it. */
export const catalogContainerSchema = containerSchema.extend({
  volumeMounts: z
    .array(
      z.object({
        name: z.string().trim().min(1),
        path: z.string().trim().min(1),
        ephemeral: z.boolean().optional(),
      }),
    )
    .optional(),
  lifecycle: z.object({ postStart: hook.optional(), preStop: hook.optional() }).optional(),
});

export function toContainer({
  volumeMounts,
  lifecycle: hooks,
  ...container
}: z.output<typeof catalogContainerSchema>): Container {
  const mounts = volumeMounts?.map(({ path, ...mount }) => ({ ...mount, mountPath: path }));
  // Che's own catalog has a hook's command beside "exec" instead of in it.
  const mend = (written: z.output<typeof hook> | undefined) =>
    written && { exec: { command: written.exec?.command ?? written.command } };
  return {
    ...container,
    volumes: mounts ? [...(container.volumes ?? []), ...mounts] : container.volumes,
    lifecycle: hooks && { postStart: mend(hooks.postStart), preStop: mend(hooks.preStop) },
  };
}
