/** Projects are told from model files by their extension. */
export const isProjectPath = (path: string): boolean => /\.ritz$/i.test(path);
