import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { Workbench } from '../support/workbench.ts';

test('a network is edited as an edge list, reduced, and reported with both graphs', async ({ app }) => {
  const ritz = new Workbench(app);
  const graph = (name) => ritz.main.getByRole('img', { name });

  await test.step('draws it', async () => {
    await ritz.addExample('Lattice network', { 'Nodes on a side': '4' });
    await ritz.openTab('Graph');
    await expect(graph('Network: 16 nodes, 24 edges')).toBeVisible();
    await app.screenshot('network-graph');
  });

  await test.step('takes a new edge, and names a wrong line', async () => {
    await ritz.openTab('Edit');
    await ritz.main.getByRole('radio', { name: 'Network', exact: true }).click();
    const list = ritz.main.getByLabel('Edges, damping and channels');
    const text = await list.inputValue();
    await list.fill(`${text}16 17 -2`);
    await expect(ritz.main).toContainText('Line 29: the weight is -2');
    await expect(ritz.button('Apply')).toBeDisabled();
    await list.fill(`${text}16 17 2.5`);
    await expect(graph('Network: 17 nodes, 25 edges')).toBeVisible();
    await ritz.expectAccessible();
    await app.screenshot('network-editor');
    await ritz.button('Apply').click();
    await expect.poll(async () => (await ritz.project()).models.at(-1).summary.order).toBe(17);
    expect((await ritz.matrices()).K[16].slice(15)).toEqual([-2.5, 2.5]);
  });

  await test.step('reduces it without one edge', async () => {
    await ritz.reduce({ 'Network reduction': { 'Missing edges': '1-5' } }, '5');
    await ritz.item('Network reduction 5').click();
    await expect(graph('Full: 17 nodes, 25 edges')).toBeVisible();
    await expect(graph(/Reduced: 5 nodes, \d edges/)).toBeVisible();
    await app.screenshot('network-run');
    await app.setColorScheme('dark');
    await ritz.expectAccessible();
    await app.screenshot('network-run-dark');
  });

  await test.step('reports both graphs', async () => {
    await app.dialogs.save(app.file('network.pdf'));
    await ritz.menu('File', 'Export Report…');
    await ritz.confirm('Save PDF…');
    const text = pdfText(readFileSync(app.file('network.pdf')));
    for (const caption of ['Full: 17 nodes, 25 edges', 'Reduced: 5 nodes']) expect(text).toContain(caption);
  });
});
