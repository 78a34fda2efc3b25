// Names as users choose them: in any case, with or without SPEF's backslashes, and with * for any text.

export const isPattern = (name: string): boolean => name.includes('*');

export const plainName = (name: string): string => name.replaceAll('\\', '').toLowerCase();

export function matcher(pattern: string): (name: string) => boolean {
  const [first, ...others] = plainName(pattern).split('*');
  const last = others.pop();
  return (given) => {
    const name = plainName(given);
    if (last === undefined) return name === first;
    let at = name.startsWith(first) ? first.length : -1;
    for (const part of others) if (at >= 0 && (at = name.indexOf(part, at)) >= 0) at += part.length;
    return at >= 0 && name.endsWith(last) && name.length - last.length >= at;
  };
}
