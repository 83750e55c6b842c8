/** How an institution ingests, as data. profiles/ingest.schema.json is `IngestSection` written out. */
import Type, { type Static, type TProperties, type TSchema } from 'typebox';

/** What can happen in an ingest, with the event type that it has unless a profile gives its own word. */
export const STEP_TYPES = {
  start: 'ingestion start',
  unpacking: 'unpacking',
  digests: 'message digest calculation',
  checksums: 'fixity check',
  description: 'metadata extraction',
  virusCheck: 'virus check',
  quarantine: 'quarantine',
  release: 'unquarantine',
  identification: 'format identification',
  wellFormedness: 'validation',
  validation: 'validation',
  properties: 'metadata extraction',
  migration: 'migration',
  normalization: 'normalization',
  transformation: 'modification',
  deselection: 'appraisal',
  rename: 'filename change',
  metadata: 'metadata modification',
  edit: 'metadata modification',
  fixity: 'fixity check',
  review: 'validation',
  end: 'ingestion end',
} as const;
export type IngestStep = keyof typeof STEP_TYPES;

export const TOOL_STEPS = ['wellFormedness', 'validation', 'properties'] as const;
export type ToolStep = (typeof TOOL_STEPS)[number];

const { Optional } = Type;
const closed = <P extends TProperties>(properties: P, description?: string) =>
  Type.Object(properties, { additionalProperties: false, description });
const text = (description?: string) => Type.String({ description });
const texts = (description?: string) => Type.Array(Type.String(), { description });
const pattern = (description: string) => Type.String({ description: `A regular expression. ${description}` });
const table = <T extends TSchema>(value: T) => Type.Record(Type.String(), value);
const orOff = <T extends TSchema>(value: T) => Type.Union([value, Type.Literal(false)]);

const Words = closed(
  {
    success: Optional(text()),
    warning: Optional(text()),
    failure: Optional(text()),
    forced: Optional(text()),
    unchecked: Optional(text('For the review of a file that no validator judged.')),
  },
  'The words for outcomes.',
);
const Name = closed({ type: text(), value: text('A template.') });

const EventRule = closed({
  type: Optional(text()),
  scope: Optional(
    Type.Enum(['file', 'files', 'package'], {
      description: 'An event for each file, one that links every file, or one about the package.',
    }),
  ),
  deviations: Optional(
    Type.Enum(['file', 'package'], { description: 'What the event of a file that did not pass is about.' }),
  ),
  outcomes: Optional(Words),
  note: Optional(text('A template for the note of a success.')),
  extension: Optional(text('A template for XML in the outcome. A line with an unknown value is left out.')),
});

const Selection = {
  formats: Optional(texts('PUIDs and MIME types.')),
  extensions: Optional(
    texts('For files whose content does not show their format, as when they are damaged.'),
  ),
};
const Program = {
  command: text('A program on the PATH, or a path.'),
  version: closed({ args: texts(), pattern: pattern('Its first group is the version.') }),
  timeout: Optional(Type.Number({ exclusiveMinimum: 0, description: 'Seconds for one file.' })),
};
const Check = closed({
  args: texts('{file} stands for the file.'),
  results: Type.Array(
    closed({
      exit: Optional(Type.Array(Type.Integer())),
      output: Optional(pattern('It must occur in the output.')),
      outcome: Type.Enum(['success', 'warning', 'failure', 'none']),
    }),
    { description: 'The first that fits decides. With `none` the check does not apply.' },
  ),
  note: Optional(pattern('The parts of the output to keep: of each match, its first group or all of it.')),
});
const Tool = closed({
  ...Program,
  ...Selection,
  modules: Optional(table(texts('The formats and extensions for which {module} is this key.'))),
  wellFormedness: Optional(Check),
  validation: Optional(Check),
  properties: Optional(closed({ args: texts(), values: table(pattern('Its first group is the value.')) })),
});
const Derivative = closed({
  ...Program,
  ...Selection,
  kind: Type.Enum(['migration', 'normalization', 'transformation']),
  args: texts('{file} stands for the source, and {output} for the file to make.'),
  extension: Type.String({ pattern: '^[A-Za-z0-9]{1,12}$', description: 'That of the file made.' }),
  deselect: Optional(Type.Boolean({ description: 'Describe the original, but do not store it.' })),
});

export const IngestSettings = closed({
  layout: Type.Enum(['bag', 'flat']),
  values: table(
    Type.Union([text('A template. --set replaces it.'), Type.Null({ description: 'It must be set.' })]),
  ),
  paths: closed({ source: text(), derivative: text(), metadata: text(), log: text() }),
  identifiers: closed({
    file: Name,
    metadata: Optional(Name),
    event: orOff(Name),
    agent: orOff(Name),
    implementer: orOff(Name),
  }),
  log: closed({
    format: Type.Enum(['mets', 'jsonld', 'nb']),
    premis: Optional(Type.Enum([2, 3])),
    objects: Type.Boolean({ description: 'Whether it describes the files too.' }),
    links: Type.Enum(['roles', 'generated', 'subject'], {
      description: 'A file that an event makes is its outcome, what it generated, or its only object.',
    }),
  }),
  digests: Type.Array(Type.String(), { minItems: 1 }),
  required: Type.Array(Type.Enum(['virusCheck', 'identification', ...TOOL_STEPS])),
  skipped: Type.Array(Type.Enum([...TOOL_STEPS])),
  outcomes: Words,
  events: Type.Record(Type.String(), orOff(EventRule), { propertyNames: { enum: Object.keys(STEP_TYPES) } }),
  tools: table(orOff(Tool)),
  derivatives: Type.Array(Derivative),
});

const { paths, identifiers, log } = IngestSettings.properties;
const whole = { additionalProperties: false };

/** A profile's `ingest:` section, a file in profiles/ingest/, or one given with `--settings`. */
export const IngestSection = closed({
  base: Optional(text('The shipped settings that these change.')),
  ...Type.Partial(IngestSettings).properties,
  paths: Optional(Type.Partial(paths, whole)),
  identifiers: Optional(Type.Partial(identifiers, whole)),
  log: Optional(Type.Partial(log, whole)),
});

export type IngestSection = Static<typeof IngestSection>;
export type IngestSettings = Static<typeof IngestSettings>;
export type EventRule = Static<typeof EventRule>;
export type ToolSettings = Static<typeof Tool>;
export type CheckSettings = Static<typeof Check>;
export type DerivativeRule = Static<typeof Derivative>;
export type ProgramSettings = Pick<ToolSettings, keyof typeof Program>;
export type FormatSelection = Pick<ToolSettings, keyof typeof Selection>;
