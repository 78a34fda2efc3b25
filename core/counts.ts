// Whole numbers as they read in a message.

export const formatCount = (count: number): string => count.toLocaleString('en-GB');

export const plural = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
