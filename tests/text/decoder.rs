//! Decoders as their users call them.

use crate::support::{builtin, lark};
use spackle::{Decoder, DecoderOptions, Error, Language, Vocabulary};

/// An end token, a special one, every byte, and then `words`.
pub fn bytes_and(words: &[&str]) -> Vocabulary {
    let bytes = (0..=u8::MAX).map(|byte| vec![byte]);
    Vocabulary::new([vec![], vec![]].into_iter().chain(bytes).chain(words.iter().map(|&word| word.into())), [0])
        .unwrap()
}

fn token(vocabulary: &Vocabulary, text: impl AsRef<[u8]>) -> u32 {
    (0..vocabulary.size() as u32).find(|&token| vocabulary.piece(token) == Some(text.as_ref())).unwrap()
}

fn write(decoder: &mut Decoder, text: impl AsRef<[u8]>) {
    text.as_ref().iter().for_each(|&byte| decoder.push(u32::from(byte) + 2).unwrap());
}

/// Those of `words` that the mask allows between `prefix` and `suffix`, and `END` if it allows the end.
fn allowed(language: &Language, prefix: &str, suffix: &[&str], words: &[&'static str]) -> Vec<&'static str> {
    let vocabulary = bytes_and(words);
    let options = DecoderOptions::new().prefix(prefix).suffix_with_gaps(suffix.iter().copied());
    let mask = language.decoder(&vocabulary, &options).unwrap().mask().unwrap();
    let allows = |token: u32| mask[token as usize / 32] >> (token % 32) & 1 == 1;
    words.iter().copied().filter(|word| allows(token(&vocabulary, word))).chain(allows(0).then_some("END")).collect()
}

#[test]
fn a_token_may_span_several_terminals() {
    let words = ["\"}", "\":", "\": [{", "\"]", "\n", "\\n", "\\x"];
    assert_eq!(allowed(&builtin("json"), "{\"a", &[], &words), ["\":", "\": [{", "\\n"]);
    assert_eq!(allowed(&builtin("json"), "[tr", &[], &["ue", "ue]", "uer", "u e"]), ["ue", "ue]"]);
}

#[test]
fn indentation_is_followed() {
    let (python, words) = (builtin("python"), ["x", " x", "  x", "    x", "     x", "# c", "else", "\n"]);
    assert_eq!(allowed(&python, "if a:\n", &[], &words), [" x", "  x", "    x", "     x", "# c", "\n"]);
    assert_eq!(allowed(&python, "if a:\n    b\n", &[], &words), ["x", "    x", "# c", "else", "\n", "END"]);
    assert_eq!(allowed(&python, "a = (\n", &[], &words), words);
    assert_eq!(allowed(&python, "a = ", &[], &["#", "\n", "\\\n"]), ["\\\n"]);
}

#[test]
fn a_token_may_split_a_character() {
    let (python, vocabulary) = (builtin("python"), bytes_and(&[]));
    let mut decoder = python.decoder(&vocabulary, &DecoderOptions::new().prefix("a")).unwrap();
    write(&mut decoder, [0xc3]);
    let mut allows = |byte: u8| decoder.allows(u32::from(byte) + 2).unwrap();
    // `é` is a letter, and `×` is none.
    assert_eq!([allows(0xa9), allows(0x97), allows(b'a')], [true, false, false]);
    let closing = decoder.closing().unwrap();
    assert!(python.is_valid(str::from_utf8(&[b"a", decoder.text(), &closing].concat()).unwrap()));
    // Any letter would turn the keyword into a name.
    let mut decoder = python.decoder(&vocabulary, &DecoderOptions::new().prefix("a if")).unwrap();
    assert!(!decoder.allows(0xc3 + 2).unwrap());
}

#[test]
fn a_suffix_rules_out_tokens_and_decides_the_end() {
    let (json, words) = (builtin("json"), ["{", "[", "1", "}", " "]);
    assert_eq!(allowed(&json, "", &["1}"], &words), ["{", " "]);
    assert_eq!(allowed(&json, "{\"a\": 1", &["}"], &words), ["1", " ", "END"]);
    assert_eq!(allowed(&json, "{\"a\": {", &["}"], &words), ["}", " "]);
    assert_eq!(allowed(&json, "", &["[1, 2]"], &words), [" ", "END"]);
    assert_eq!(allowed(&json, "[1", &[", {", "]"], &["]", ",", "1"]), [",", "1", "END"]);
    assert_eq!(allowed(&builtin("python"), "if a:\n  b", &["\n  c\nelse", ""], &["\nx", ")"]), ["\nx", "END"]);
}

#[test]
fn a_closing_opens_what_the_suffix_closes() {
    let (python, prefix, suffix) = (builtin("python"), "def f():\n    g(", "\"\"\")\n    else:\n        pass\n");
    let mut decoder = python.decoder(&bytes_and(&[]), &DecoderOptions::new().prefix(prefix).suffix(suffix)).unwrap();
    write(&mut decoder, "1)\nx = [");
    let closing = decoder.closing().unwrap();
    write(&mut decoder, closing);
    decoder.push(0).unwrap();
    assert!(python.is_valid(&format!("{prefix}{}{suffix}", str::from_utf8(decoder.text()).unwrap())));
}

#[test]
fn a_budget_forbids_what_could_not_be_closed() {
    let (json, vocabulary) = (builtin("json"), bytes_and(&["]]"]));
    let mut decoder = json.decoder(&vocabulary, &DecoderOptions::new().prefix("[[").max_tokens(2)).unwrap();
    assert!(!decoder.allows(token(&vocabulary, "\"")).unwrap());
    write(&mut decoder, "]");
    assert!(!decoder.allows(token(&vocabulary, " ")).unwrap());
    assert_eq!(decoder.closing().unwrap(), b"]");
    let error = json.decoder(&vocabulary, &DecoderOptions::new().prefix("[[[").max_tokens(1)).unwrap_err();
    assert!(error.to_string().contains("takes 2 tokens"), "{error}");
}

#[test]
fn an_error_changes_nothing() {
    let (json, vocabulary) = (builtin("json"), bytes_and(&[]));
    let message = |options: DecoderOptions| json.decoder(&vocabulary, &options).unwrap_err().to_string();
    assert!(message(DecoderOptions::new().prefix("[1,\n }")).ends_with("line 2, column 2"));
    assert!(message(DecoderOptions::new().prefix("[").suffix("}")).contains("between the prefix and the suffix"));
    let mut decoder = json.decoder(&vocabulary, &DecoderOptions::new()).unwrap();
    write(&mut decoder, "[1");
    let mask = decoder.mask().unwrap();
    for token in [0, 1, token(&vocabulary, "}"), 258, u32::MAX] {
        assert!(matches!(decoder.push(token), Err(Error::Usage(_))));
    }
    assert!(decoder.fill_mask(&mut [0; 8]).is_err() && decoder.rollback(3).is_err());
    assert_eq!((decoder.mask().unwrap(), decoder.text()), (mask, &b"[1"[..]));
}

#[test]
fn a_mask_that_would_be_empty_is_an_error() {
    let vocabulary = Vocabulary::new(["", "t", "1"], [0]).unwrap();
    let mut decoder = builtin("json").decoder(&vocabulary, &DecoderOptions::new()).unwrap();
    decoder.push(1).unwrap();
    assert!(decoder.mask().unwrap_err().to_string().contains("no token can follow"));
    decoder.rollback(1).unwrap();
    assert_eq!(decoder.mask().unwrap(), [0b110]);
}

#[test]
fn clones_and_rollbacks_keep_their_own_places() {
    let vocabulary = bytes_and(&[]).padded(400).unwrap();
    let mut decoder = builtin("json").decoder(&vocabulary, &DecoderOptions::new()).unwrap();
    write(&mut decoder, "[");
    let (mut clone, mask) = (decoder.clone(), decoder.mask().unwrap());
    write(&mut decoder, "]");
    decoder.push(0).unwrap();
    assert!(decoder.is_finished() && !decoder.allows(token(&vocabulary, " ")).unwrap());
    assert_eq!(decoder.mask().unwrap(), [&[1][..], &[0; 12]].concat());
    decoder.rollback(2).unwrap();
    assert_eq!([decoder.mask().unwrap(), clone.mask().unwrap()], [mask.clone(), mask]);
}

#[test]
fn a_bad_vocabulary_is_refused() {
    assert!(Vocabulary::new(["a"], []).is_err() && Vocabulary::new(["a"], [1]).is_err());
    assert!(matches!(Vocabulary::new(["", &"a".repeat(5_000)], [0]), Err(Error::Limit(_))));
    assert!(bytes_and(&[]).padded(10).is_err());
}

#[test]
fn notes_say_where_a_mask_may_allow_too_much() {
    let notes =
        |language: Language| language.decoder(&bytes_and(&[]), &DecoderOptions::new()).unwrap().notes().join("; ");
    assert_eq!(notes(builtin("json")) + &notes(builtin("dyck2")), "");
    assert!(notes(lark(r"start: /([ab])x*\1/")).contains("outside the lexer's automaton"));
    assert!(notes(builtin("anbncn")).contains("may not agree"));
    let predicate = Language::from_source("P.g4", "grammar P; s: {ok()}? 'a' EOF;").unwrap();
    assert!(notes(predicate).contains("1 predicate is taken as true"));
}

#[cfg(feature = "schema")]
#[test]
fn a_schema_is_a_hard_constraint() {
    let under = |schema| builtin("json").with_schema(&spackle::Schema::from_json(schema).unwrap()).unwrap();
    let person = under(
        r#"{"properties": {"age": {"type": "integer", "maximum": 120}, "name": {"type": "string", "maxLength": 3}},
            "required": ["age", "name"], "additionalProperties": false}"#,
    );
    assert_eq!(allowed(&person, "{\"", &[], &["age", "name", "x"]), ["age", "name"]);
    assert_eq!(allowed(&person, "{\"name\": \"a", &[], &["bc", "bcd", "\"}", "\","]), ["bc", "\","]);
    assert_eq!(allowed(&person, "{\"", &[", \"age\": 1}"], &["age\"", "name\""]), ["name\""]);
    assert_eq!(allowed(&under("{}"), "{\"a", &[], &["\":1,\"a\"", "\":1,\"b\""]), ["\":1,\"b\""]);
}

#[cfg(feature = "tokenizer")]
#[test]
fn a_tokenizer_file_gives_the_bytes_of_its_tokens() {
    let pieces = |json: &str, end: &str| {
        let vocabulary = Vocabulary::from_tokenizer_json(json, [end]).map_err(|error| error.to_string())?;
        Ok::<_, String>(
            (0..vocabulary.size() as u32).map(|token| vocabulary.piece(token).unwrap().to_vec()).collect::<Vec<_>>(),
        )
    };
    let byte_level = r#"{"model": {"vocab": {"ĠÃ": 0, "Ċĉ": 2}}, "decoder": {"type": "ByteLevel"}, "added_tokens":
        [{"id": 3, "content": "<end>", "special": true}, {"id": 4, "content": "  "}, {"id": 5, "content": "<pad>", "special": true}]}"#;
    assert_eq!(pieces(byte_level, "<end>").unwrap(), [&b" \xc3"[..], b"", b"\n\t", b"", b"  ", b""]);
    let sentence_piece = r#"{"model": {"unk_id": 0, "vocab": [["<unk>", 0], ["</s>", 0], ["<0x0A>", 0], ["▁é", -1.5]]}, "decoder":
        {"type": "Sequence", "decoders": [{"type": "Replace", "pattern": {"String": "▁"}, "content": " "}, {"type": "ByteFallback"}]}}"#;
    assert_eq!(pieces(sentence_piece, "</s>").unwrap(), [&b""[..], b"", b"\n", " é".as_bytes()]);
    assert!(pieces(sentence_piece, "<end>").unwrap_err().contains("no token `<end>`"));
    let word_piece = r#"{"model": {"vocab": {"a": 0}}, "decoder": {"type": "WordPiece"}}"#;
    assert!(pieces(word_piece, "a").unwrap_err().contains("`WordPiece`") && pieces("[]", "a").is_err());
}

#[cfg(feature = "schema")]
#[test]
fn a_decoder_outlives_the_caches() {
    let language =
        builtin("json").with_schema(&spackle::Schema::from_json(r#"{"maxProperties": 1}"#).unwrap()).unwrap();
    let vocabulary = bytes_and(&[]);
    let mut decoder = language.decoder(&vocabulary, &DecoderOptions::new().prefix("{").suffix("]}")).unwrap();
    write(&mut decoder, "\"a\"");
    let earlier = decoder.mask().unwrap();
    write(&mut decoder, ": [[");
    // Each character of a key is a state of its own, and so many fill the caches.
    language.decoder(&vocabulary, &DecoderOptions::new().prefix(format!("{{\"{}", "k".repeat(600_000)))).unwrap();
    assert_eq!(decoder.closing().unwrap(), b"]");
    decoder.rollback(4).unwrap();
    assert_eq!(decoder.mask().unwrap(), earlier);
}
