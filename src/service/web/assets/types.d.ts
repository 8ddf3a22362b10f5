// The parts of the server's replies that the page reads. openapi.yaml has all of them.

export type Vector = number[];
export type Complex = [number, number];
/** Exact entries, such as "-3/2". */
export type Direction = string[];

export interface Problem {
  code: string;
  detail: string;
  pointer?: string;
  parameter?: string;
  line?: number;
  column?: number;
}

export interface JobHead {
  id: string;
  status: "queued" | "running" | "done" | "failed" | "cancelled";
  created_at: string;
  error?: Problem | null;
}

export interface Job extends JobHead {
  kind: string;
  resource: string;
  progress: { done: number; total: number };
  paths_tracked: number | null;
  search?: { vertices: number; queries: number };
  interpolation?: { round: number; done: number; total: number };
}

export interface System {
  name?: string;
  variables?: string[];
  definitions?: [string, string][];
  equations?: string[];
  eliminate?: string[];
  map?: string[];
  coordinates?: string[];
}

/** A hypersurface or a variety. */
export interface Subject extends JobHead {
  name: string | null;
  seed: number;
  coordinates: string[];
  degree: number | null;
  dimension?: number | null;
  polytope_dimension?: number | null;
  components: { degree: number }[] | null;
  warnings: string[];
  /** Both only if it came as a file. */
  system?: System;
  format?: string;
}

export interface Answer {
  kind: "vertex" | "face" | "entire_polytope" | "undecided";
  exponent: Vector | null;
  beta: Vector | null;
  support: string | null;
  source: "tracked" | "deduced";
  vertex?: Vector | null;
  detail?: string | null;
}

export interface Verdict {
  member: boolean | null;
  reason?: string | null;
  detail?: string | null;
  note?: string | null;
  projections?: { coordinates: string[]; result: Answer | null }[] | null;
}

/** A query or a membership test. */
export interface Question<Result = Answer | Verdict> extends JobHead {
  direction: Direction;
  result: Result | null;
  summary?: { steps?: number; follows_from?: string } | null;
}

export interface Batch extends JobHead {
  progress: Job["progress"];
  warnings?: string[];
  queries: Pick<Question, "id" | "direction" | "result">[];
}

export interface Paths {
  targets: Complex[];
  epsilon: number;
  paths: { fate: string; target?: number | null; samples: { log_t: number; s: Complex }[] }[];
}

export interface Constraint {
  normal: Vector;
  offset: number;
}

export interface Polytope {
  complete: boolean;
  ending: string;
  dimension: number;
  vertices: Vector[];
  facets: Constraint[];
  equations: Constraint[];
  lattice_point_count: number | null;
}

export interface Polynomial {
  exact: boolean;
  terms: [string | Complex, Vector][];
  text: string;
}

export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  enum?: unknown[];
  examples?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  oneOf?: Schema[];
  allOf?: Schema[];
}

export type Content = Record<string, { schema?: Schema }>;

export interface Operation {
  tags: string[];
  summary: string;
  description?: string;
  parameters?: { name: string; in: string; description?: string; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

export interface OpenApi {
  info: { description: string; version: string };
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}
