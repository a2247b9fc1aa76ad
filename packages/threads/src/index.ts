export * from "./Errors.ts"
export type { TaskArgs, TaskName, TaskResult, UntypedModule } from "./shapes.ts"
export * as ThreadPool from "./ThreadPool.ts"
