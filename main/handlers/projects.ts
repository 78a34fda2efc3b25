import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';
import { projectName } from '../recent.ts';
import { PROJECT_FILES } from '../user-paths.ts';

type Names = 'newProject' | 'openProject' | 'saveProjectAs' | 'closeProject' | 'setProjectInfo';

export function projectHandlers({ paths, workspace }: Context): Pick<Handlers, Names> {
  return {
    async newProject() {
      const path = await paths.chooseToSave('New Project', 'Project', PROJECT_FILES);
      if (path) workspace.create(path);
      return path;
    },
    async openProject(request) {
      if (request.path !== undefined) paths.check([request.path]);
      const path = request.path ?? (await paths.chooseProject('Open Project'));
      if (path) workspace.open(path);
      return path;
    },
    async saveProjectAs() {
      const { project } = workspace;
      const name = workspace.state()?.untitled ? project.models.list().at(0)?.labels.name : undefined;
      const path = await paths.chooseToSave(
        'Save Project As',
        name ?? projectName(project.path),
        PROJECT_FILES,
      );
      if (path) await workspace.saveAs(path);
      return path;
    },
    closeProject: () => workspace.close(),
    setProjectInfo: (info) => workspace.project.setInfo(info),
  };
}
