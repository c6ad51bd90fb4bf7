/** Che-Theia insists on an icon, so an entry without one gets this. Relative to `v3`. */
export const DEFAULT_ICON_URL = '/images/pegboard-default.svg';

export const DEFAULT_ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="#535e70"/><path d="M11 11h.01M21 11h.01M11 21h.01M21 21h.01" stroke="#fff" stroke-width="6" stroke-linecap="round"/></svg>\n';
