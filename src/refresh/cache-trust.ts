/**
 * Whether a refresh may use cached records, such as a stored reply, and whether it has. Records may only confirm
 * that nothing changed: a refresh that used one and finds a change is repeated without them.
 */
export interface CacheTrust {
  readonly mayUseRecords: boolean;
  hasUsedRecords: boolean;
}

export function trustingRecords(mayUseRecords: boolean): CacheTrust {
  return { mayUseRecords, hasUsedRecords: false };
}
