export { build } from './build/build.ts';
export type { BuildOptions, BuildResult } from './build/options.ts';
export { plan, type PlanOptions, type PlanResult } from './build/plan-from-registry.ts';
export { bundle, type BundleOptions, type BundleResult } from './bundle/bundle.ts';
export { unbundle, type UnbundleOptions, type UnbundleResult } from './bundle/unbundle.ts';
export { add, type AddOptions, type AddResult } from './curate/add.ts';
export { approve, type ApproveOptions, type ApproveResult } from './curate/approve.ts';
export { block, type BlockOptions, type BlockResult } from './curate/block.ts';
export { cache, type CacheOptions, type CacheResult, type CacheUsage } from './curate/cache.ts';
export { diff, type DiffOptions, type DiffResult, type ReleaseChange } from './curate/diff/diff.ts';
export { diffReport } from './curate/diff/report.ts';
export {
  importFiles,
  type ImportOptions,
  type ImportResult,
} from './curate/import/import-files.ts';
export type { InitResult } from './curate/init/files.ts';
export { init, type InitOptions } from './curate/init/init.ts';
export { list, type ListedPlugin, type ListOptions, type ListResult } from './curate/list.ts';
export { outdated, type OutdatedPlugin, type OutdatedResult } from './curate/outdated.ts';
export { remove, type RemoveOptions, type RemoveResult } from './curate/remove.ts';
export {
  review,
  type ReviewOptions,
  type ReviewResult,
  type WaitingRelease,
  type WaitingResult,
} from './curate/review.ts';
export { audit, type AuditFinding, type AuditOptions, type AuditResult } from './install/audit.ts';
export {
  install,
  type InstalledExtension,
  type InstallOptions,
  type InstallResult,
} from './install/install.ts';
export { UsageError, type Problem, type ProblemCode, type Severity } from './model/problem.ts';
export { compareVersions } from './model/versions.ts';
export type { Plan } from './plan/plan.ts';
export { propose, type ProposeOptions, type ProposeResult } from './propose/propose.ts';
export { recommend, type Advice, type RecommendResult } from './recommend/recommend.ts';
export type { RefreshOptions, RefreshResult } from './refresh/options.ts';
export type { Outcome } from './refresh/outcome.ts';
export { refresh } from './refresh/refresh.ts';
export { toMarkdown as refreshReport } from './refresh/report/markdown.ts';
export { check } from './resolve/check.ts';
export type { ServedRequest } from './serve/listeners.ts';
export { serve, type RunningServer, type ServeOptions } from './serve/serve.ts';
export { verify, type VerifyResult } from './verify/verify.ts';

export type { Archive } from './model/archives.ts';
export type { Catalog, CheckResult, Plugin, Settings } from './model/catalog.ts';
export type { Deprecation, PluginType, Release } from './model/release.ts';
export type { ArchiveDiff, ReleaseChanges, ReleaseReview } from './model/review.ts';
export type { BlockedJson, CatalogIndexJson, CatalogPluginJson } from './model/schemas/api.ts';
export type { Lock } from './model/schemas/lock.ts';
export type { Container, Endpoint, EnvVariable } from './model/schemas/spec.ts';
export type { Clock } from './util/clock.ts';
