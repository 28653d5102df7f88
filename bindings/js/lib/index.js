// The package's one module. `index.d.ts` documents it.

export { Decoder, Vocabulary } from "./decoder.js";
export { GrammarError, LimitError, ModelError, RepairError, SpackleError, UsageError } from "./errors.js";
export { gap } from "./gaps.js";
export { JsonStream, parseJson, repairJson } from "./json.js";
export { Document, Language, Model, Results } from "./language.js";
