export type { ResultFilter, ResultOptions, SisControlProps } from "./props.ts";
export { SisControl } from "./sis-control.ts";
