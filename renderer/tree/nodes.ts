// The project as a tree: each model's newest revision, with its runs, its comparisons and its earlier revisions.
import type { ComparisonRecord, Item, ModelRecord, RunRecord } from '../../db/records.ts';

export interface TreeNode {
  readonly key: string;
  readonly item: Item;
  readonly label: string;
  readonly children: readonly TreeNode[];
}

export interface TreeRow extends TreeNode {
  /** From 1. */
  readonly level: number;
  readonly parent?: TreeNode;
  /** Absent for a leaf. */
  readonly expanded?: boolean;
}

interface Records {
  readonly models: readonly ModelRecord[];
  readonly runs: readonly RunRecord[];
  readonly comparisons: readonly ComparisonRecord[];
}

const node = (type: Item['type'], id: number, label: string, children: TreeNode[] = []): TreeNode => ({
  key: `${type}-${id}`,
  item: { type, id },
  label,
  children,
});

export function treeOf({ models, runs, comparisons }: Records): TreeNode[] {
  const beneath = ({ id }: ModelRecord): TreeNode[] => [
    ...comparisons
      .filter(({ modelId }) => modelId === id)
      .map((saved) => node('comparison', saved.id, saved.name)),
    ...runs.filter(({ modelId }) => modelId === id).map((run) => node('run', run.id, run.name)),
  ];
  const families = [...new Set(models.map((model) => model.familyId))].sort((a, b) => a - b);
  return families.map((family) => {
    const [newest, ...earlier] = models
      .filter((model) => model.familyId === family)
      .sort((a, b) => b.revision - a.revision);
    return node('model', newest.id, newest.labels.name, [
      ...beneath(newest),
      ...earlier.map((model) => node('model', model.id, `Revision ${model.revision}`, beneath(model))),
    ]);
  });
}

/** The rows on show, from top to bottom. */
export function rowsOf(
  nodes: readonly TreeNode[],
  isOpen: (node: TreeNode) => boolean,
  parent?: TreeNode,
  level: number = 1,
): TreeRow[] {
  return nodes.flatMap((own) => {
    const expanded = own.children.length > 0 ? isOpen(own) : undefined;
    return [
      { ...own, level, parent, expanded },
      ...(expanded ? rowsOf(own.children, isOpen, own, level + 1) : []),
    ];
  });
}
