import { parseImageReference } from '../../model/images.ts';
import type { Container } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';
import { checkEnv, checkName, checkUnique } from './names.ts';
import { checkResources } from './resources.ts';

export function checkContainer(container: Container, place: Place): void {
  const image = parseImageReference(container.image);
  if ('fault' in image) {
    place.at('image').error({
      code: 'invalid-image',
      message: `${quote(container.image)} is not an image reference: ${image.fault}.`,
      fix: 'Write it as registry/repository:tag, such as quay.io/example/tool:1.0.',
    });
  }
  checkResources(container, place);
  checkName(container.name, place.at('name'));
  checkEnv(container.env, place.at('env'));

  const { volumes = [] } = container;

  for (const [index, volume] of volumes.entries()) {
    checkName(volume.name, place.at('volumes', index, 'name'));
  }
  checkUnique(
    'mount path',
    volumes.map((volume, index) => [volume.mountPath, place.at('volumes', index, 'mountPath')]),
  );
}
