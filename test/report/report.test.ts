import { beforeAll, describe, expect, it } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { range } from '../../core/linalg/spacing.ts';
import { findMethod } from '../../core/methods/registry.ts';
import { formatPercent } from '../../views/format.ts';
import { PLOT_KINDS, REPORT_SECTIONS } from '../../views/options.ts';
import { renderReport } from '../../report/report.ts';
import { randomModel } from '../support/models.ts';
import { pdfPages, pdfText, poppler } from '../support/pdf.ts';
import { studyOf } from '../support/studies.ts';

const info = { title: 'Wing study', author: 'Structures group', notes: 'For review.' };
const render = (studies, options = {}) => renderReport({ info, studies, version: '1.2.3' }, options);

let study;
beforeAll(() => {
  study = studyOf(randomModel(3, { inputs: 2, outputs: 2 }), [
    ['bt', { order: 4 }],
    ['irka', { order: 3, maxIter: 2 }],
  ]);
});

/** No word leaves the margins or lies on another. */
function expectTidy(pdf) {
  for (const page of poppler('pdftotext', pdf, '-bbox', '-', '-').split('<page ').slice(1)) {
    const width = Number(/width="(.+?)"/.exec(page)[1]);
    const words = [...page.matchAll(/xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)</g)].map(
      ([, left, top, right, bottom, text]) => ({
        left: +left,
        top: +top,
        right: +right,
        bottom: +bottom,
        text,
      }),
    );
    const meet = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    expect(words.length).toBeGreaterThan(5);
    expect(words.filter(({ left, right }) => left < 49 || right > width - 49)).toEqual([]);
    expect(words.filter((word, k) => words.some((other, j) => j !== k && meet(word, other)))).toEqual([]);
  }
}

describe('a whole report', () => {
  let pdf, text;
  beforeAll(async () => {
    pdf = await render([study], { plots: [...PLOT_KINDS], sections: [...REPORT_SECTIONS] });
    text = pdfText(pdf);
  });

  it('says what it is about, and numbers its pages', () => {
    for (const part of [...Object.values(info), 'Ritz 1.2.3', study.model.hash]) expect(text).toContain(part);
    pdfPages(pdf).forEach((page, k, all) => expect(page).toContain(`Page ${k + 1} of ${all.length}`));
  });

  it('has each run’s errors, settings, warnings and citations', () => {
    for (const { errors, method } of study.runs) {
      expect(text).toContain(`= ${formatPercent(errors.h2.relative)}`);
      expect(text).toContain(findMethod(method).citations[0].slice(0, 40));
    }
    expect(text).toContain('Step limit: 2;');
    expect(text).toContain('irka 3 (unconverged');
    expect(text).toContain(study.runs[1].result.warnings[0].slice(0, 40));
  });

  it('draws every plot as vectors, in embedded fonts', () => {
    expect(text.match(/Figure \d+\./g).length).toBeGreaterThanOrEqual(PLOT_KINDS.length);
    expect(text).toContain('10⁻¹');
    const rows = (tool, ...args) =>
      poppler(tool, pdf, ...args, '-')
        .trim()
        .split('\n')
        .slice(2);
    expect(rows('pdfimages', '-list')).toEqual([]);
    expect(rows('pdffonts')).toEqual(range(2).map(() => expect.stringMatching(/DejaVu.* yes +yes +yes/)));
  });

  it('has nothing clipped or overlapping', () => expectTidy(pdf));
});

it('opens with the answer, and keeps nine runs within six pages unless diagnostics are asked for', async () => {
  const requests = ['irka', 'bt', 'modal'].flatMap((method) =>
    [6, 8, 10].map((order) => [method, { order }]),
  );
  const nine = studyOf(buildExample('penzl', { size: 30 }), requests);
  const model = { ...nine.model, notes: 'Not used: hsv. Give its sample time (--dt T).' };
  const pdf = await render([{ ...nine, model }]);
  const pages = pdfPages(pdf);
  const good = nine.runs.filter(({ errors }) => errors.hinf.relative <= 0.01);
  const [best] = good.sort(
    (a, b) => a.result.order - b.result.order || a.errors.hinf.relative - b.errors.hinf.relative,
  );
  const said = [
    `Use ${best.name}`,
    `${best.result.order} states`,
    'in place of 36',
    formatPercent(best.errors.hinf.relative),
  ];
  for (const part of [...said, 'Valid band', 'Stable', 'What to do']) expect(pages[0]).toContain(part);
  expect(pages[0].match(/Figure \d/g)).toHaveLength(1);
  expect(pages[0]).not.toContain('Not used');
  expect(pages.length).toBeLessThanOrEqual(6);
  expect(pages.join('')).not.toMatch(/Appendix|Restarted|--dt/);
  expectTidy(pdf);
});

it('credits a search to the method that won it', async () => {
  const searched = studyOf(randomModel(3), [['auto', { targetH2: 0.05 }]]);
  const text = pdfText(await render([searched], { sections: ['references'] }));
  expect(text).toContain(findMethod(searched.runs[0].result.winner.method).citations[0].slice(0, 40));
  expect(text).not.toContain('candidates');
});

it('keeps to the chosen paper, sections, title and units', async () => {
  const options = { paper: 'Letter', sections: ['plots'], plots: ['phase'], title: 'Other' };
  const pdf = await render([study], { ...options, view: { frequencyUnit: 'Hz', input: 1 } });
  expect(poppler('pdfinfo', pdf, '-')).toMatch(/Title: +Other\n.*612 x 792/s);
  expect(pdfText(pdf)).toMatch(/Figure 1\. Bode phase, u2 → y1.*Frequency \(Hz\)/);
  expect(pdfText(pdf)).not.toMatch(/Figure 2|Comparison|SHA-256|References|Settings|Wing/);
});

it('refuses a plot that does not exist', async () => {
  await expect(render([study], { plots: ['pie'] })).rejects.toThrow(InputError);
});

it('prints names as typed, and spells out what its font lacks', async () => {
  const name = '<b>x</b> (Ωμ) Żółć é\\';
  const pdf = await render([{ ...study, runs: [{ ...study.runs[0], name, notes: 'Gain 中 x² ω₀' }] }]);
  expect(pdfText(pdf)).toContain(name);
  expect(pdfText(pdf)).toMatch(/Gain \[U\+4E2D\] x² ω₀.*Unicode code points/);
});

it('lets long texts and tables flow over pages, and loses nothing', async () => {
  const words = range(1200).map((k) => `w${k}`);
  const rows = range(150).map((k) => [`row${k}`, k / 7, { re: k, im: 1 }]);
  const diagnostics = [
    { type: 'table', title: 'Moments', columns: ['Which', 'Share', 'Point'], rows },
    {
      type: 'plot',
      title: 'Residuals',
      x: { label: 'Size', scale: 'linear' },
      y: { label: 'Norm', scale: 'log' },
      series: [{ name: 'Left side', x: [1, 2], y: [1, 0.01] }],
    },
  ];
  const [first] = study.runs;
  const run = {
    ...first,
    name: 'N'.repeat(300),
    result: { ...first.result, warnings: [words.join(' ')] },
    detail: { ...first.detail, diagnostics },
  };
  const pdf = await render([{ ...study, runs: [run] }], {
    notes: words.join(' '),
    plots: ['error'],
    sections: ['plots', 'diagnostics'],
  });
  const text = pdfText(pdf);
  expect(text.match(/\bw\d+/g)).toEqual([...words, ...words]);
  expect(text.match(/row\d+/g)).toEqual(rows.map(([label]) => label));
  for (const page of pdfPages(pdf).filter((one) => /row\d/.test(one)))
    expect(page).toContain('Which Share Point');
  expect(text).toMatch(/Residuals.*Left side/);
  expectTidy(pdf);
});

it('splits 30 runs among plots', async () => {
  const runs = range(30).map((k) => ({ ...study.runs[k % 2], id: k, style: k, name: `Run ${k}.` }));
  const pdf = await render([{ ...study, runs }], {
    sections: ['table', 'plots'],
    plots: ['error', 'error-order'],
  });
  const text = pdfText(pdf);
  expect(text).toContain('(4 of 4)');
  for (const { name } of runs) expect(text.split(name).length - 1).toBeGreaterThanOrEqual(3);
  expectTidy(pdf);
});

it('reports on several models, and on runs without a result, errors or curves', async () => {
  const bare = { ...study.runs[0], errors: undefined, detail: { diagnostics: [] } };
  const failed = {
    ...bare,
    name: 'Broken',
    result: undefined,
    state: 'failed',
    message: 'The order is too high.',
  };
  const other = {
    model: { ...study.model, labels: { ...study.model.labels, name: 'Unanalysed' } },
    analysis: {},
  };
  const text = pdfText(
    await render([
      { ...study, runs: [] },
      { ...other, runs: [bare, failed] },
    ]),
  );
  expect(text).toMatch(
    /Plant.*No model to recommend.*has no runs.*Unanalysed.*The order is too high.*nothing to draw\. No curves: bt 4/,
  );
  expect(pdfText(await render([]))).toContain('no models');
});
