import Binary from '@lucide/svelte/icons/binary';
import Cable from '@lucide/svelte/icons/cable';
import FileInput from '@lucide/svelte/icons/file-input';
import FolderInput from '@lucide/svelte/icons/folder-input';
import Grid3x3 from '@lucide/svelte/icons/grid-3x3';
import Layers from '@lucide/svelte/icons/layers';
import Shapes from '@lucide/svelte/icons/shapes';
import Locate from '@lucide/svelte/icons/locate-fixed';
import Tags from '@lucide/svelte/icons/tags';
import Hourglass from '@lucide/svelte/icons/hourglass';
import Timer from '@lucide/svelte/icons/timer';
import type { ModelRecord } from '../../db/records.ts';
import type { PlotView } from '../../views/options.ts';
import { focusOnceShown } from '../controls/keys.ts';
import type { MenuItem } from '../controls/types.ts';
import ReportDialog from '../dashboard/ReportDialog.svelte';
import ChannelsDialog from '../dialogs/ChannelsDialog.svelte';
import DelaysDialog from '../dialogs/DelaysDialog.svelte';
import DiscretizeDialog from '../dialogs/DiscretizeDialog.svelte';
import ExamplesDialog from '../dialogs/ExamplesDialog.svelte';
import ImportDialog from '../dialogs/ImportDialog.svelte';
import LabelsDialog from '../dialogs/LabelsDialog.svelte';
import LiftDialog from '../dialogs/LiftDialog.svelte';
import MultirateDialog from '../dialogs/MultirateDialog.svelte';
import { hasModes } from '../structures/layouts.ts';
import SetupDialog from '../structures/SetupDialog.svelte';
import { ritz } from '../state/bridge.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { attempt } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { selection } from '../state/selection.svelte.ts';

export async function importModel(folder: boolean = false): Promise<void> {
  const paths = await attempt(ritz.chooseModelFiles({ folder }));
  if (paths) dialogs.open(ImportDialog, { paths });
}

/** Opens a dropped project, or offers to import anything else. */
export async function openDropped(files: readonly File[]): Promise<void> {
  const paths = (await attempt(ritz.droppedPaths(files))) ?? [];
  const path = paths.find((candidate) => /\.ritz$/i.test(candidate));
  if (path) await attempt(ritz.openProject({ path }));
  else if (paths.length > 0) dialogs.open(ImportDialog, { paths });
}

export const browseExamples = (): void => dialogs.open(ExamplesDialog, {});

export function composeModel(): Promise<void> {
  selection.composing = true;
  return focusOnceShown('main :is([role=grid], .form input)');
}

export const WAYS_TO_ADD: readonly MenuItem[] = [
  { label: 'Import files…', icon: FileInput, action: () => importModel() },
  { label: 'Import a folder…', icon: FolderInput, action: () => importModel(true) },
  { label: 'Example…', icon: Shapes, action: browseExamples },
  { label: 'Type a model in', icon: Grid3x3, action: composeModel },
];

/** The changes to a model that have a dialog of their own. */
export function modelTools(model: ModelRecord): MenuItem[] {
  const { kind, inputs, outputs, sampleTime, period } = model.summary;
  return [
    { label: 'Names and units…', icon: Tags, action: () => dialogs.open(LabelsDialog, { model }) },
    ...(hasModes(model.summary)
      ? [
          {
            label: 'Loads, sensors and damping…',
            icon: Locate,
            action: () => dialogs.open(SetupDialog, { model }),
          },
        ]
      : []),
    {
      label: 'Select channels…',
      icon: Cable,
      disabled: inputs * outputs === 1,
      action: () => dialogs.open(ChannelsDialog, { model }),
    },
    {
      label: 'Discretise…',
      icon: Binary,
      disabled: sampleTime !== undefined || kind === 'sampled',
      action: () => dialogs.open(DiscretizeDialog, { model }),
    },
    {
      label: 'Delays…',
      icon: Hourglass,
      disabled: kind === 'time-varying' || kind === 'sampled',
      action: () => dialogs.open(DelaysDialog, { model }),
    },
    {
      label: 'Make multirate…',
      icon: Timer,
      disabled: kind !== 'state-space' || sampleTime === undefined,
      action: () => dialogs.open(MultirateDialog, { model }),
    },
    { label: 'Lift…', icon: Layers, disabled: !period, action: () => dialogs.open(LiftDialog, { model }) },
  ];
}

export function exportReport(model: ModelRecord, runIds?: readonly number[], view?: PlotView): void {
  const { info } = project.current!;
  dialogs.open(ReportDialog, {
    model,
    runs: project.runsOf(model.id),
    runIds: runIds && [...runIds],
    view,
    info,
    onClose: dialogs.close,
  });
}
