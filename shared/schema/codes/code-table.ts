export interface CodeDefinition {
  /** One sentence, which `sis-control schema codes` prints. */
  readonly meaning: string;
  /** Marks a notice that casts doubt on how the input was read, or on the answer. */
  readonly warning?: true;
}

/** Definitions by code. A code is public: add to a table, but never rename a code or give it another meaning. */
export type CodeTable = Readonly<Record<string, CodeDefinition>>;
