import type { Format } from "./schema.js";

/** What `serlint inspect` shows of a class. */
export interface InspectedClass {
  /** `path#Name`. */
  id: string;
  name: string;
  file: string;
  line: number;
  base?: string;
  abstract: boolean;
  typeId?: number;
  styles: InspectedStyle[];
  unjudged: string[];
}

export interface InspectedStyle {
  /** A library, a writer's name with `()`, or `fixed-width`. */
  name: string;
  layout: Format["layout"];
  tag?: string;
  /** False when members may be missing from the list. */
  complete: boolean;
  members: InspectedMember[];
  /** Bytes, when every width is fixed. */
  total?: number;
}

export interface InspectedMember {
  name: string;
  wireName?: string;
  type: string;
  /** The class that declares it. */
  origin: string;
  offset?: number;
  width?: number;
}
