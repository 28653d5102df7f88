"""`spackle.json`, through the installed wheel."""

import io
import json
from typing import Literal

import pydantic
import pytest
from spackle import Language, LimitError, RepairError
from spackle.json import Change, Stream, from_file, load, loads, repair, repair_json


class Order(pydantic.BaseModel, extra="forbid"):
    size: int
    state: Literal["open", "closed"]
    tags: list[str]


def test_valid_json_is_left_as_it_is():
    assert repair(' {"a" : 1.0} ') == ' {"a" : 1.0} '
    assert loads("[12345678901234567890123, 1e2]") == [12345678901234567890123, 100.0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("{'a': 1,", {"a": 1}),
        ('```json\n{"ok": True}\n```', {"ok": True}),
        ('{"kind": _, "n": 1}', {"kind": "_", "n": 1}),
        ('["a\ud83d b', ["a\ud83d b"]),
        ("{'é': 1".encode("utf-16"), {"é": 1}),
    ],
)
def test_broken_json_keeps_its_values(text, value):
    assert loads(text) == value


@pytest.mark.parametrize("schema", [Order, Order.model_json_schema(), pydantic.TypeAdapter(Order)])
def test_a_schema_mends_valid_json_too(schema):
    value = loads('{"Size": "3", "state": "Open", "tags": "new"}', schema=schema)
    assert value == {"size": 3, "state": "open", "tags": ["new"]}


def test_what_cannot_be_repaired_raises_and_keeps_the_text():
    with pytest.raises(RepairError, match="empty"):
        loads(" ")
    with pytest.raises(RepairError, match="confidence") as raised:
        loads('{"a": ', min_confidence=0.99)
    assert raised.value.text == '{"a": ' and isinstance(raised.value, ValueError)
    with pytest.raises(RepairError, match="invents"):
        loads('{"a": ', strict=True)
    assert loads("[1 2]", strict=True) == [1, 2]


def test_the_functions_of_json_repair_take_its_arguments(tmp_path):
    (tmp_path / "a.json").write_text("{a: 1}")
    assert from_file(tmp_path / "a.json") == load(io.StringIO("{a: 1}"), chunk_length=8) == {"a": 1}
    assert repair_json("{'é':1") == '{"\\u00e9": 1}'
    assert repair_json("{'é':1", ensure_ascii=False, indent=1) == '{\n "é": 1\n}'
    assert repair_json("[1", return_objects=True, skip_json_loads=True) == [1]
    value, [entry] = loads("[1 2]", logging=True)
    assert (value, entry["context"]) == ([1, 2], "[1 2]")


def test_a_stream_grows_until_it_would_have_to_guess():
    stream = Stream()
    assert stream.value is None
    for byte in '{"a": "😀"; "b": [1'.encode():
        stream.push(bytes([byte]))
    assert (stream.value, stream.is_complete, stream.stalled_at) == ({"a": "😀"}, False, 9)
    assert stream.finish() == {"a": "😀", "b": [1]}


def test_the_one_pass_reader_gives_what_the_standard_library_would():
    for text in [
        '[-0, -0.0, 1E400, 9223372036854775808, "\\ud83d", {"a": 1, "a": 2}]',
        '[1.5, "\\ud83d\\ude00é", {}]',
        "[NaN]",
    ]:
        for length in (1, 2000):
            many = f"[{', '.join([text] * length)}]"
            assert repr(loads(many)) == repr(json.loads(many))
    assert loads(repr([{"a": (1, 2), "b": "it's\x1b"}] * 2000)) == [{"a": [1, 2], "b": "it's\x1b"}] * 2000


def test_nothing_is_made_up_for_a_schema_unasked():
    properties = {"path": {"type": "string"}, "content": {"type": "string"}, "mode": {"enum": ["write", "append"]}}
    schema = {"properties": properties, "required": ["path", "content"]}
    for text in ['{"path":"main.py"', '{"path": "a", "content": "", "mode": "wr']:
        for function in (loads, repair):
            with pytest.raises(RepairError, match="made up"):
                function(text, schema=schema)
    assert loads('{"path":"main.py"', schema=schema, placeholders=True) == {"path": "main.py", "content": ""}
    properties["content"]["default"] = "pass"
    assert loads('{"path":"main.py"', schema=schema, min_confidence=0.3) == {"path": "main.py", "content": "pass"}


def test_a_cut_prose_and_deep_nesting_raise():
    text = '{"command": "git push origin fea'
    with pytest.raises(RepairError, match="cut short"):
        loads(text, strict=True)
    assert Language.builtin("json").repair(text).cut and not Language.builtin("json").repair("[1 2]").cut
    with pytest.raises(RepairError, match="not JSON"):
        loads("Sorry, I cannot help.")
    with pytest.raises(LimitError):
        loads("[" * 100_000)


def test_a_models_pattern_takes_all_of_unicode():
    class Person(pydantic.BaseModel):
        name: str = pydantic.Field(pattern=r"^\w+$")

    assert loads("{name: 'José'}", schema=Person) == {"name": "José"}


def test_a_stream_has_changes_documents_and_a_schema():
    stream = Stream(schema={"properties": {"n": {"type": "integer"}}})
    stream.push('{n: "1')
    before = stream.snapshot()
    assert stream.changes == [Change(0, (), "set", {}), Change(0, ("n",), "set", "1")]
    stream.push('2"}\n{"n": 3, "l": [')
    assert (before, stream.value, stream.documents) == ({"n": "1"}, {"n": 12}, [{"n": 12}, {"n": 3, "l": []}])
    assert stream.finish() == stream.documents
    stream.push(']}{"n": "many"}')
    assert [(change.document, change.value) for change in stream.violations] == [
        (2, '`"many"` is not of type integer, at `/n`')
    ]
