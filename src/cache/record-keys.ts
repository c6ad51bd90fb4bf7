import { INSPECTION_RULES } from '../model/schemas/inspection.ts';

export const DOWNLOAD_KINDS = ['archive', 'definition', 'icon'] as const;
export type DownloadKind = (typeof DOWNLOAD_KINDS)[number];

/** The keys of the records that belong to one archive or address, which pruning must be able to name. */
export const RECORD_KEYS = {
  contents: (sha256: string) => `contents-3 ${sha256}`,
  details: (sha256: string) => `details-${INSPECTION_RULES} ${sha256}`,
  download: (kind: DownloadKind, url: string) => `${kind} ${url}`,
};
