// Telling netlists and parasitics from other text.

const SPICE_NAME = /\.(sp|spi|spice|cir|net|ckt|sub|subckt|lib|inc|cdl|d?spf|mod|pex)$/i;
const COMMAND = /^\s*\.(subckt|ends?|model|inc|include|lib|param|tran|ac|op)(\s|$)/i;
const ELEMENT = /^\s*[rclkvix]\S*\s+\S+\s+\S+\s+\S/i;

export const isSpef = (sample: readonly string[]): boolean =>
  sample.some((line) => /^\s*\*SPEF\s/i.test(line));

export function isSpice(sample: readonly string[], fileName: string): boolean {
  if (sample.some((line) => COMMAND.test(line))) return true;
  const content = sample.filter((line) => /^\s*[^\s*+]/.test(line));
  const elements = content.filter((line) => ELEMENT.test(line)).length;
  if (SPICE_NAME.test(fileName)) return elements > 0 || content.length === 0;
  // The rows of a table may have such names too, but no table starts with a star.
  return sample[0].startsWith('*') && 2 * elements > content.length;
}
