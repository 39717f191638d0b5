export { controllerOf, type Redirector, redirectors, type Turn } from "./turn.ts";
