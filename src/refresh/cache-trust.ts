/**
 * The cache's records, such as a remembered reply, may show that nothing has changed. They never reach
 * a lock: a refresh that used one and then finds a change is made again without them.
 */
export interface CacheTrust {
  readonly mayUseRecords: boolean;
  hasUsedRecords: boolean;
}

export function trustingRecords(mayUseRecords: boolean): CacheTrust {
  return { mayUseRecords, hasUsedRecords: false };
}
