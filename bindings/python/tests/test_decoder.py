"""Vocabularies and decoders, through the installed wheel."""

import array
import copy
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from spackle import Gap, Language, UsageError, Vocabulary

PIECES = [b"", b"[", b"]", b"0", b",", b" ", b'"', b"\xc3", b"\xa9", b""]
VOCABULARY = Vocabulary(PIECES, end=0)
JSON = Language.builtin("json")


def allowed(decoder):
    mask = decoder.mask()
    return [token for token in range(len(decoder.vocabulary)) if mask[token // 8] >> token % 8 & 1]


def test_a_decoder_follows_its_tokens():
    decoder = JSON.decoder(VOCABULARY, prefix="[", suffix="]")
    assert allowed(decoder) == [0, 1, 3, 5, 6]
    decoder.push(6)
    decoder.push(7)
    assert allowed(decoder) == [8] and not decoder.may_end()
    assert json.loads(b"[" + decoder.text + decoder.closing() + b"]")
    other = copy.copy(decoder)
    decoder.rollback(2)
    decoder.push(0)
    assert (decoder.is_finished, other.is_finished, other.tokens, other.notes) == (True, False, [6, 7], [])


def test_a_suffix_may_have_gaps():
    decoder = JSON.decoder(VOCABULARY, prefix="[", suffix=[",", ..., "]"])
    assert not decoder.allows(0)
    decoder.push(3)
    assert decoder.allows(0)
    with pytest.raises(UsageError, match="rule"):
        JSON.decoder(VOCABULARY, suffix=[Gap("array")])


def test_a_budget_closes_the_text():
    decoder = JSON.decoder(VOCABULARY, max_tokens=6)
    while not decoder.is_finished:
        decoder.push(allowed(decoder)[0])
    assert decoder.text == b"[[[]]]"


def test_a_mask_fills_a_row_of_words():
    vocabulary = Vocabulary(PIECES, end=[0, 9], size=40)
    decoder, row = JSON.decoder(vocabulary, prefix="[]"), array.array("i", [-1, -1])
    decoder.fill_mask(row)
    assert list(row) == [1 | 1 << 5 | 1 << 9, 0] and vocabulary.mask_words == 2 and len(decoder.mask()) == 5
    for wrong in [array.array("i", [0]), array.array("f", [0, 0]), bytearray(8), memoryview(row).toreadonly()]:
        with pytest.raises(UsageError):
            decoder.fill_mask(wrong)


def test_an_error_leaves_the_decoder_usable():
    decoder = JSON.decoder(VOCABULARY, prefix="[")
    for token in [0, 4, 9, 10, -1, 2**40]:
        with pytest.raises(UsageError):
            decoder.push(token)
    for count in [1, -1]:
        with pytest.raises(UsageError):
            decoder.rollback(count)
    assert allowed(decoder) == [1, 2, 3, 5, 6]
    with pytest.raises(UsageError, match="column 2"):
        JSON.decoder(VOCABULARY, prefix="[}")
    with pytest.raises(TypeError):
        Vocabulary(["a"], end=0)


def test_a_vocabulary_comes_from_a_tokenizer_file(tmp_path):
    path = tmp_path / "tokenizer.json"
    path.write_text(json.dumps({"model": {"vocab": {"</s>": 0, "▁a": 1}}, "decoder": {"type": "Metaspace"}}))
    vocabulary = Vocabulary.from_tokenizer(path, end="</s>")
    assert (list(vocabulary), vocabulary.ends) == ([b"", b" a"], [0])
    with pytest.raises(UsageError, match="`end`"):
        Vocabulary.from_tokenizer(path)


def test_threads_share_a_language_and_a_vocabulary():
    def closing(depth):
        decoder = JSON.decoder(VOCABULARY)
        for _ in range(depth):
            decoder.mask()
            decoder.push(1)
        return decoder.closing()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(closing, range(1, 30))) == [b"]" * depth for depth in range(1, 30)]
