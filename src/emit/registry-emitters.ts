// Every export is an emitter: a function from the Catalog to batches of files. Their order does not matter.
export { emitCatalog } from './catalog/emit-catalog.ts';
export { emitChe } from './che/emit-che.ts';
export { emitFeed } from './feed.ts';
export { emitGallery } from './gallery/emit-gallery.ts';
export { emitHostFiles } from './hosts.ts';
export { emitImageCopies } from './image-copies.ts';
export { emitLocalFiles } from './local-files.ts';
export { emitSbom } from './sbom.ts';
export { emitSite } from './site/emit-site.ts';
