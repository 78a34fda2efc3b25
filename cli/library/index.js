// What `import … from 'ritz'` loads. index.d.ts describes it.
import { loadBundle } from '../../scripts/bootstrap.js';

export const { load, analyze, reduce, matrices, save, InputError } = await loadBundle('library.js');
