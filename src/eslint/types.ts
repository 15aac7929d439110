// These types name nothing of ESLint's, so that they compile whichever version of its types a project has, or none.

/** An ESLint rule. */
export interface LintRule {
  create(context: unknown): Record<string, (node: unknown) => void>;
}

/** A flat configuration. */
export interface LintConfig {
  name: string;
  plugins: Record<string, { rules: Record<string, LintRule> }>;
  rules: Record<string, 'error' | 'warn'>;
}

/** The ESLint plugin. */
export interface LintPlugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<'await-waits' | 'no-sleep', LintRule>;
  /** `recommended` makes `await-waits` an error, and `no-sleep` a warning. */
  configs: { recommended: LintConfig };
  /**
   * For `expect-expect`: that rule's own defaults, and this package's assertions.
   *
   * @example
   * rules: { 'jest/expect-expect': ['error', { assertFunctionNames }] }
   */
  assertFunctionNames: string[];
  /**
   * For `valid-expect`: that rule's own defaults, and the matchers that wait.
   *
   * @example
   * rules: { 'jest/valid-expect': ['error', { asyncMatchers }] }
   */
  asyncMatchers: string[];
}
