from scadlens.features.references.call_hierarchy import caller_at, incoming_calls, outgoing_calls
from tests.features.projects import place, project_at


def counts(calls):
    return {caller.name: len(spans) for caller, spans in calls.items()}


def test_callers_in_every_file_that_sees_it(tmp_path):
    snippet = """
        function <|>half(x) = x / 2;
        quarter = function (x) half(half(x));
        module own() { function half(x) = 0; echo(half(1)); }
        """
    files = {"a.scad": "use <main.scad>\nmodule m() echo(half(1));\necho(half(2) + "}
    found = incoming_calls(*project_at(tmp_path, snippet, files))
    assert counts(found) == {"quarter": 2, "m": 1, "a.scad": 1}


def test_callees_are_those_of_the_definition_itself(tmp_path):
    snippet = (
        "use <a.scad>\nmodule <|>m() { module inner() other(); peg(); peg(); cube(); inner(); }"
    )
    project, offset = project_at(
        tmp_path, snippet + "m();", {"a.scad": "module peg() {} module other() {}"}
    )
    assert counts(outgoing_calls(project, offset)) == {"peg": 2, "inner": 1}
    assert counts(outgoing_calls(project, None)) == {"m": 1}


def test_a_call_stands_for_its_definition(tmp_path):
    project, offset = project_at(tmp_path, "use <a.scad>\n<|>peg();", {"a.scad": "module peg() {}"})
    assert place(caller_at(project, offset).target.name) == "a.scad:1:8"
    assert caller_at(*project_at(tmp_path, "<|>x = 1;")) is None
