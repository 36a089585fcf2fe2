// The API's shapes come from its OpenAPI document, which `make lint` turns into build/api.d.ts.
type Schemas = import("../../build/api").components["schemas"];

type Account = Schemas["Account"];
type Answer = Schemas["Answer"];
type Block = Schemas["Block"];
type Figure = Schemas["Figure"];
type Glance = Schemas["Glance"];
type GlanceLine = Schemas["GlanceLine"];
type GridCell = Schemas["GridCell"];
type GridDimension = Schemas["GridDimension"];
type InputGrid = Schemas["InputGrid"];
type InputSections = Schemas["InputSections"];
type Job = Schemas["Job"];
type JobGlance = Schemas["JobGlance"];
type KeyFigure = Schemas["KeyFigure"];
type Mend = Schemas["Mend"];
type Outline = Schemas["Outline"];
type Question = Schemas["Question"];
type ScenarioSummary = Schemas["ScenarioSummary"];
type SectionPart = Schemas["SectionPart"];
type Setting = Schemas["Setting"];
type SoFar = Schemas["SoFar"];
type StudySummary = Schemas["StudySummary"];
type Upload = Schemas["Preview"];
type Listing<Item> = { items: Item[]; next: string | null };

type Child = Node | string | false | null | undefined | Child[];
type Options = Record<string, any>;
type View = { comparison?: string; group?: string; strategy?: string; reason?: string };
type Edit = { value?: number; low?: number | null; high?: number | null; source?: string | null };

/** All that someone has chosen, typed and asked about one model. */
interface Work {
  study?: string;
  scenario_id?: string;
  variants: string[];
  view: View;
  values: Record<string, number | Edit>;
  spread: "keep" | "follow";
  patch?: Options;
  label?: string;
  /** Text that is not yet a number, by the name of its box. */
  unread: Record<string, { label: string; text: string }>;
  /** The settings of each question that was asked, by its id. */
  asked: Record<string, Options>;
  /** The id of the latest of those. */
  latest?: string;
  /** An analysis with options of the user's own. */
  own?: Options;
  /** A job that answers a question, until the model or the view is changed. */
  pinned?: { question: string; id: string };
}

/** Where in a view someone is. The browser's history holds this, and never their work. */
interface Place {
  section?: string;
  question?: string;
  tab?: string;
  tool?: string;
  id?: string;
  ids?: string[];
  views?: View[];
  runs?: string;
  saved?: string;
}

interface Page {
  place: Place;
  /** It is aborted once the user has gone elsewhere. */
  signal: AbortSignal;
  show(heading: { title: string; step?: string }, ...content: Child[]): void;
}

/** One combination of a parameter's elements; or, with no `at`, a cell that many of them share. */
interface Box {
  input: InputGrid;
  address: string;
  label: string;
  at: Record<string, number> | null;
}

/** Boxes as a table. */
interface Card {
  title: string;
  note: string;
  columns: Heading[];
  rows: (Heading & { boxes: (Box | null)[] })[];
}

interface Heading {
  name: string;
  label: string;
  note?: string;
}
