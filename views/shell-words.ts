// Words as a shell must be given them. Their text may come from someone else's project.

export type Shell = 'posix' | 'powershell';

/** No file on Windows has such a name. */
const ESCAPED = 'escaped:';

/**
 * On Windows `ritz` is a batch file. PowerShell strips its own quotes and hands the words to cmd.exe, which acts on
 * these characters, on some even in quotes. A final backslash would swallow the quote that PowerShell may add.
 */
const UNSAFE_FOR_CMD = /[&|<>^%!"\p{Cc}]|\\$/gu;

/** Writes each such character as ~ and its code in hex, so that cmd.exe never sees it. */
function escapeWord(word: string): string {
  if (word.search(UNSAFE_FOR_CMD) < 0 && word !== '' && !word.startsWith(ESCAPED)) return word;
  const code = (character: string): string => `~${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return ESCAPED + word.replaceAll('~', code).replace(UNSAFE_FOR_CMD, code);
}

/** What the command makes of each of its words on Windows. */
export function unescapeWord(word: string): string {
  if (!word.startsWith(ESCAPED)) return word;
  return word
    .slice(ESCAPED.length)
    .replace(/~([\da-f]{2})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

export function quoted(word: string, shell: Shell): string {
  if (shell === 'posix')
    return /^[\w+,./:@-][\w+,./:=@-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  // PowerShell makes an array of a comma list, rewrites numbers, and takes curly quotes for straight ones.
  return /^(-*[a-z][\w-]*|\d+)$/i.test(word) ? word : `'${escapeWord(word).replace(/['‘’‚‛]/g, '$&$&')}'`;
}
