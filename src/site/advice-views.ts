import type { FileType, ProjectType } from '../model/schemas/api.ts';
import type { PluginSummary } from '../model/summary.ts';
import type { Plan } from '../plan/plan.ts';

/** The plug-ins with an archive that has not been read, which may handle any file. */
export interface Unread {
  readonly count: number;
  /** The languages that they are named after. */
  readonly guesses: readonly FileType[];
}

/** The pages that help to choose plug-ins. */
export type AdviceView =
  | { readonly view: 'file-types'; readonly types: readonly FileType[]; readonly unread: Unread }
  | {
      readonly view: 'project-types';
      readonly types: readonly (ProjectType & { readonly pluginCount: number })[];
      readonly unreadCount: number;
    }
  | {
      readonly view: 'project-type';
      readonly type: ProjectType;
      readonly parents: readonly Pick<ProjectType, 'id' | 'title'>[];
      readonly heirs: readonly Pick<ProjectType, 'id' | 'title'>[];
      /** Those that the type names. */
      readonly plugins: readonly PluginSummary[];
      /** Others, whose manifests name its files. */
      readonly suited: readonly PluginSummary[];
      /** Unread ones that are named after its languages. */
      readonly guessed: readonly PluginSummary[];
      readonly unreadCount: number;
    }
  | {
      readonly view: 'workspace';
      readonly assemblies: readonly string[];
      readonly editors: readonly Pick<PluginSummary, 'id' | 'displayName'>[];
    }
  | {
      readonly view: 'assembly';
      readonly name: string;
      readonly requests: readonly string[];
      readonly plan: Plan;
      readonly plugins: readonly PluginSummary[];
    };
