/* What scripts/build.mjs bundles. Each part is run only when it is asked for. */
export const program = (): Promise<typeof import('./cli/program.js')> => import('./cli/program.js');
export const tasks = (): Promise<unknown> => import('./tasks.js');
