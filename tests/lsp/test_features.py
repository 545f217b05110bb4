"""The language services, as an editor gets them."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.lsp.editor import running_editor, until
from workbench.language.formatting import format_text

pytestmark = pytest.mark.asyncio(loop_scope="session")
MODEL = """type Point = Record[x:ℕ[3], y:ℕ[3]];
// The *sum*.
fun add(a:ℕ[3], b:ℕ[3]): ℕ[6] requires a ≤ b; = a+b;
/* 😀
𝑥 */ proc walk(p:Point): ℕ[6] { var s:ℕ[6] ≔ 0; s ≔ add(0, p.x); return s; }
"""


def edits_in(workspace_edit, file):
    [change] = workspace_edit.document_changes
    assert (change.text_document.uri, change.text_document.version) == (file.uri, file.version)
    return change.edits


async def test_completion_in_text_that_does_not_parse(editor):
    file = editor.open(MODEL + "theorem t(p:Point) ⇔ /* 😀 */ ad")
    item = (await file.ask("completion", position=file.at("*/ ad‸"))).items[0]
    assert (item.label, item.kind) == ("add", types.CompletionItemKind.Function)
    assert file.covered(item.text_edit.range) == "ad"
    assert item.text_edit.new_text == "add(${1:a:ℕ[3]},${2:b:ℕ[3]})"


@pytest.mark.parametrize(("typed", "offered"), [("p.", ["x", "y"]), ("∀i:ℕ[3].", [])])
async def test_a_dot_opens_a_menu_only_for_fields(editor, typed, offered):
    file = editor.open(f"{MODEL}theorem t(p:Point) ⇔ {typed}")
    context = types.CompletionContext(types.CompletionTriggerKind.TriggerCharacter, ".")
    found = await file.ask("completion", position=file.whole().end, context=context)
    assert [item.label for item in found.items] == offered


async def test_hover_and_signature_help_give_the_contract(editor):
    file = editor.open(MODEL)
    heading = "fun add(a:ℕ[3], b:ℕ[3]): ℕ[6]"
    hover = await file.hover("ad‸d(0")
    assert hover == f"```riscal\n// The *sum*.\n{heading}\nrequires a ≤ b;\n```"
    help = await file.ask("signatureHelp", position=file.at("0, ‸p.x"))
    [signature] = help.signatures
    assert signature.label[slice(*signature.parameters[help.active_parameter].label)] == "b:ℕ[3]"
    assert "requires a ≤ b;" in signature.documentation.value


async def test_definition_uses_and_symbols(editor):
    file = editor.open(MODEL)
    found = await file.ask("definition", position=file.at("ad‸d(0"))
    assert found.range == types.Range(file.at("‸add(a"), file.at("add‸(a"))
    uses = [file.at(marked) for marked in ("var ‸s", "‸s ≔ add", "return ‸s")]
    context = types.ReferenceContext(include_declaration=False)
    references = await file.ask("references", position=uses[0], context=context)
    assert [location.range.start for location in references] == uses[1:]
    highlights = await file.ask("documentHighlight", position=uses[2])
    assert [h.range.start for h in highlights] == uses
    assert [h.kind.name for h in highlights] == ["Text", "Write", "Read"]
    symbols = await file.ask("documentSymbol")
    assert [file.covered(symbol.selection_range) for symbol in symbols] == ["Point", "add", "walk"]


async def test_rename(editor):
    file = editor.open(MODEL)
    assert file.covered(await file.ask("prepareRename", position=file.at("ad‸d(0"))) == "add"
    with pytest.raises(JsonRpcException, match="`while`"):
        await file.ask("rename", position=file.at("ad‸d(0"), new_name="while")
    found = await file.ask("rename", position=file.at("ad‸d(0"), new_name="plus")
    file.apply(edits_in(found, file))
    assert file.text == MODEL.replace("add", "plus")


async def test_a_quick_fix_is_for_the_text_as_just_typed(editor):
    file = editor.open(MODEL)
    file.replace("add(0", "dad(0")
    cursor = types.Range(file.at("‸proc"), file.at("‸proc"))
    [action] = await file.ask("codeAction", range=cursor, context=types.CodeActionContext([]))
    file.apply(edits_in(action.edit, file))
    assert file.text == MODEL


async def test_formatting_keeps_the_line_ends_and_leaves_a_broken_text_alone(editor):
    file = editor.open(MODEL.replace("\n", "\r\n"))
    options = types.FormattingOptions(8, insert_spaces=False)
    file.apply(await file.ask("formatting", options=options))
    assert file.text == format_text(MODEL).replace("\n", "\r\n") != MODEL.replace("\n", "\r\n")
    assert not await file.ask("formatting", options=options)
    file.replace("a+b", "a+")
    with pytest.raises(JsonRpcException, match=r"not formatted: line \d"):
        await file.ask("formatting", options=options)


async def test_formatting_a_range_leaves_the_rest(editor):
    file = editor.open("val a=1;\nval b=2;\nval c=3;\n")
    line = types.Range(file.at("‸val b"), file.at("‸val c"))
    options = types.FormattingOptions(2, insert_spaces=True)
    file.apply(await file.ask("rangeFormatting", range=line, options=options))
    assert file.text == "val a=1;\nval b = 2;\nval c=3;\n"


def decoded(tokens, file):
    legend, line, column = file.editor.capabilities.semantic_tokens_provider.legend, 0, 0
    for lines, columns, length, kind, bits in zip(*[iter(tokens.data)] * 5, strict=True):
        line, column = line + lines, columns + (0 if lines else column)
        place = types.Range(types.Position(line, column), types.Position(line, column + length))
        modifiers = [name for n, name in enumerate(legend.token_modifiers) if bits >> n & 1]
        yield " ".join([file.covered(place), legend.token_types[kind], *modifiers])


async def test_semantic_tokens(editor):
    file = editor.open("val c = 1; /* 😀\r\n\r\n𝑥 */ pred p(a:Bool) ⇔ a")
    assert list(decoded(await file.ask("semanticTokens/full"), file)) == [
        *("val keyword", "c variable declaration readonly", "= operator", "1 number"),
        *("/* 😀 comment", "𝑥 */ comment", "pred keyword", "p function declaration"),
        *("a parameter declaration", "Bool type", "⇔ operator", "a parameter"),
    ]
    last = types.Range(file.at("‸⇔"), file.whole().end)
    tokens = await file.ask("semanticTokens/range", range=last)
    assert list(decoded(tokens, file)) == ["⇔ operator", "a parameter"]


async def test_an_editor_that_counts_bytes_and_has_options():
    """The editor's settings overrule its initialization options, and those the command line."""
    how = {"options": {"parameters": {"N": 2}, "only": "a"}, "settings": {"only": "b", "jobs": 1}}
    async with running_editor("neovim@v0.11", "-p", "N=1", "--choices", "first", **how) as editor:
        assert editor.capabilities.position_encoding == "utf-8"
        file = editor.open("val N: ℕ; theorem a ⇔ N < 0; /* 😀 */ theorem b ⇔ N < 0;")
        await until(lambda: any(d.code == "b" for found in file.published() for d in found))
        file.replace("b ⇔", "b  ⇔")
        assert [marked for _, marked, _ in await file.shown()] == ["b"]
        assert await file.hints() == ["✗ invalid (first choices) at N=2"]
