"""The questions of the library, through the installed wheel."""

import doctest
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
import spackle
from spackle import Constraint, Language, Model

ROOT = Path(__file__).parents[3]
DYCK = Language.builtin("dyck2")
ENDLESS = {"text": "_ " * 60, "all": True, "constraints": [Constraint.count("(", 31)], "engine": "chart"}


def texts(answer):
    return [result.text for result in answer.results]


def test_the_installed_package_is_the_one_under_test():
    assert ROOT / "bindings" not in Path(spackle.__file__).parents
    assert Path(spackle.__file__).with_name("py.typed").exists()


def test_offsets_count_code_points():
    text = "x = '😀é'\nprint(x 1)"
    answer = Language.builtin("python").repair(text, top=3, caret=16)
    error, best = answer.errors[0], answer.results[0]
    assert (text[error.start : error.end], error.line) == ("1", 2)
    [edit] = best.edits
    assert text[: edit.start] + edit.text + text[edit.end :] == best.text
    assert 0 < best.confidence <= 1 and not best.is_lossy
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_every_question_has_an_answer():
    assert texts(DYCK.complete("( _ _ ]")) == ["( ) [ ]"]
    assert DYCK.complete("( _ _ (").conflict == [(6, 7)]
    assert DYCK.check("( ]").errors[0].column == 3
    assert DYCK.parse("( )").trees[0].children[1].is_token
    assert sorted(DYCK.next("( [ ").tokens) == ["(", "[", "]"]
    assert Language.builtin("dyck1").count("_ " * 80) == spackle.Count(2622127042276492108820, exact=True)
    assert DYCK.sample("_ " * 10, seed=3) == DYCK.sample("_ " * 10, seed=3)
    assert "p cnf" in DYCK.dimacs("_ _")
    assert texts((DYCK & ~Language.builtin("dyck1")).complete("_ _")) == ["[ ]"]
    assert (Language.from_cfg("S -> a") | Language.from_cfg("S -> b")).count("_").value == 2
    assert texts(DYCK.complete("_ _", constraints=[Constraint.forbid(0, {"("})])) == ["[ ]"]


def test_a_deep_tree_is_built():
    tree, depth = Language.builtin("json").parse("[" * 3000 + "]" * 3000).trees[0], 0
    while branches := [child for child in tree.children if not child.is_token]:
        tree, depth = branches[0], depth + 1
    assert depth >= 2999


def test_results_are_lazy_and_outlive_their_language():
    results = Language.from_cfg("S -> ( ) | [ ] | ( S ) | [ S ] | S S").completions("_ " * 60, all=True)
    assert len({next(results).text for _ in range(50)}) == 50
    few = DYCK.repairs("( [ )", top=3)
    first = next(few)
    assert [first, *few.finish().results] == DYCK.repair("( [ )", top=3).results


def test_functions_filter_and_rank_and_their_exceptions_come_through():
    assert texts(DYCK.complete("_ _", filter=lambda text: re.search(r"\[", text))) == ["[ ]"]
    assert DYCK.repair("( [ )", ranker=lambda result: len(result.text)).results[0].text == "( )"
    with pytest.raises(ZeroDivisionError):
        DYCK.complete("_ _", filter=lambda _: 1 / 0)
    with pytest.raises(TypeError):
        DYCK.complete("_ _", ranker=lambda _: "dear")


def test_a_document_follows_its_edits():
    document = Language.builtin("json").document('["😀", 1]')
    document.edit(4, 5, "")
    assert (document.text, document.status()) == ('["😀" 1]', "invalid")
    assert document.repair().results[0].text == '["😀", 1]'


def test_a_model_is_trained_saved_and_used(tmp_path):
    (tmp_path / "lists.lark").write_text(r'start: "[" (/\d+/ ("," /\d+/)*)? "]"')
    lists = Language.load(tmp_path / "lists.lark")
    (tmp_path / "lists.model").write_bytes(lists.train(["[1,2,3]"], [("[4,5", "[4,5]")], slips=50).to_bytes())
    assert lists.with_model(Model.load(tmp_path / "lists.model")).repair("[6,7").results[0].text == "[6,7]"


def test_bad_input_raises_an_exception_that_names_its_cause():
    with pytest.raises(spackle.GrammarError) as raised:
        Language.from_cfg("é -> a T\nT => b")
    assert raised.value.diagnostics[0].start == 9
    for error, ask in [
        (FileNotFoundError, lambda: Language.load("nowhere.cfg")),
        (spackle.UsageError, lambda: Language.builtin("cobol")),
        (spackle.UsageError, lambda: DYCK.repair("(", top=-1)),
        (spackle.UsageError, lambda: DYCK.repair("(", lock="(")),
        (spackle.UsageError, lambda: DYCK.repair("\ud800")),
        (spackle.UsageError, lambda: DYCK.next("(", 2)),
        (spackle.ModelError, lambda: Model.from_bytes(b"junk")),
        (TypeError, lambda: DYCK.repair("(", tops=1)),
        (TypeError, lambda: DYCK.repair(b"(")),
    ]:
        with pytest.raises(error):
            ask()


def test_other_threads_run_during_a_search():
    ticks = []
    search = threading.Thread(target=lambda: Language.builtin("dyck4").complete(**ENDLESS, timeout=1))
    search.start()
    while search.is_alive():
        ticks.append(time.sleep(0.001))
    assert len(ticks) > 20


def test_ctrl_c_ends_a_search():
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        Language.builtin("dyck4").complete(**ENDLESS)
    assert DYCK.is_valid("( )")


def test_the_command_is_installed():
    command = Path(sys.executable).with_name("spackle")
    done = subprocess.run([command, "repair", "json", "-k", "1", "-e", "[1 2]"], capture_output=True, check=True)
    assert done.stdout == b"[1, 2]\n"
    assert subprocess.run([command, "check", "json", "-e", "["], capture_output=True, check=False).returncode == 1


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(page):
    blocks = re.findall(r"(?ms)^```pycon\n(.*?)^```", (ROOT / page).read_text())
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried and not failed


@pytest.mark.parametrize("module", [spackle, spackle.json])
def test_the_docstrings_examples_run(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


def test_a_list_has_gaps_and_its_offsets_count_in_the_joined_pieces():
    words = Language.from_cfg("S -> é | 𝔞𝔟 S | <x> S | \U00100000 S")
    best = words.complete(["𝔞", ..., " \U00100000 ", ..., "<x> ", spackle.Gap("S")], top=1).results[0]
    assert best.text == "𝔞𝔟 \U00100000 <x> é"
    assert [(edit.start, edit.end, edit.text) for edit in best.edits] == [(1, 1, "𝔟"), (4, 4, ""), (8, 8, "é")]
    assert DYCK.complete([..., " ( ]"]).conflict == [(1, 2), (3, 4)]
    assert texts(DYCK.complete("( @", gap="@", top=1)) == ["( )"]
    assert next(DYCK.completions(("[ ", ...))).text == "[ ]"
    assert DYCK.count([...], max_length=4) == spackle.Count(10, True)
    assert Language.builtin("json").count("[_]") == spackle.Count(5, False, sequences=True)
    assert len({len(text) for text in texts(DYCK.sample(top=20))}) > 3


def test_viable_is_true_false_or_none():
    never = Language.from_cfg("S -> a a | a a S") & Language.from_cfg("S -> a | a a S")
    assert [DYCK.viable(["(", ...]), DYCK.viable([")", ...]), never.viable([...])] == [True, False, None]


def test_next_tells_soft_keywords_from_keywords():
    python = Language.builtin("python")
    assert "match" in python.next("x = os.").soft_keywords
    assert "match" not in python.next("x = 1\n").soft_keywords


def test_next_has_a_state_and_endings_in_a_document_too():
    boolean = Language.builtin("boolean")
    half = boolean.next([..., " ) or tr"])
    assert (half.state, half.endings, half.tokens) == ("open", ["ue"], ["true"])
    document = boolean.document("( § )", gap="§")
    assert document.viable() is True
    document.edit(2, 3, "false")
    assert (document.next().state, document.next(2).state) == ("finished", "finished")
    document.edit(0, 0, ") ")
    assert (document.viable(), document.next().state) == (False, "dead")


def test_bad_pieces_are_refused():
    for ask in (lambda: DYCK.complete(["(", 1]), lambda: DYCK.repair(["(", ...]), lambda: DYCK.complete(b"(")):
        with pytest.raises(TypeError):
            ask()
    for pieces, options, cause in [
        ([spackle.Gap("T")], {}, "no rule `T`"),
        ([spackle.Gap("a b")], {}, "name of letters"),
        ([...], {"gap": "@"}, "its own gaps"),
        ([...], {"all": True}, "max-length"),
    ]:
        with pytest.raises(spackle.UsageError, match=cause):
            DYCK.complete(pieces, **options)
