import type { FileType, ProjectType } from '../model/schemas/api.ts';
import type { PluginSummary } from '../model/summary.ts';
import type { Plan } from '../plan/plan.ts';

/** The pages that help to choose plug-ins. */
export type AdviceView =
  | { readonly view: 'file-types'; readonly types: readonly FileType[] }
  | { readonly view: 'project-types'; readonly types: readonly ProjectType[] }
  | {
      readonly view: 'project-type';
      readonly type: ProjectType;
      readonly parents: readonly Pick<ProjectType, 'id' | 'title'>[];
      readonly heirs: readonly Pick<ProjectType, 'id' | 'title'>[];
      readonly plugins: readonly PluginSummary[];
    }
  | { readonly view: 'workspace'; readonly assemblies: readonly string[] }
  | {
      readonly view: 'assembly';
      readonly name: string;
      readonly requests: readonly string[];
      readonly plan: Plan;
      readonly plugins: readonly PluginSummary[];
    };
