/** The files that "init" writes, each by its path from the current folder, and what the user does next. */
export interface Setup {
  files: (readonly [path: string, content: string])[];
  next: string[];
}
